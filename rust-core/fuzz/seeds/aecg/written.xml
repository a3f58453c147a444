<?xml version="1.0" encoding="UTF-8"?>
<AnnotatedECG xmlns="urn:hl7-org:v3" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
 <id root="2e535ac3-5a5f-427e-80a5-ad16cdb6f779" extension="study-7"/>
 <code code="93000" codeSystem="2.16.840.1.113883.6.12"/>
 <effectiveTime>
  <low value="20260301093015+0100"/>
  <high value="20260301093019+0100" inclusive="false"/>
 </effectiveTime>
 <componentOf>
  <timepointEvent>
   <componentOf>
    <subjectAssignment>
     <subject>
      <trialSubject>
       <id extension="P-1"/>
       <subjectDemographicPerson>
        <name>Test Patient</name>
        <administrativeGenderCode codeSystem="2.16.840.1.113883.5.1" code="F"/>
        <birthTime value="19500203"/>
        <raceCode displayName="not stated"/>
       </subjectDemographicPerson>
      </trialSubject>
     </subject>
     <componentOf>
      <clinicalTrial>
       <id nullFlavor="UNK"/>
       <responsibleParty>
        <trialInvestigator>
         <id nullFlavor="UNK"/>
         <investigatorPerson>
          <name>I-9</name>
         </investigatorPerson>
        </trialInvestigator>
       </responsibleParty>
      </clinicalTrial>
     </componentOf>
    </subjectAssignment>
   </componentOf>
  </timepointEvent>
 </componentOf>
 <location>
  <testingSite>
   <location>
    <name>home</name>
   </location>
  </testingSite>
 </location>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="patient address"/>
   <value xsi:type="ST">1 Test Street</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="patient phone"/>
   <value xsi:type="ST">+15550100</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="patient fax"/>
   <value xsi:type="ST">+15550101</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="patient email"/>
   <value xsi:type="ST">patient@example.org</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="height in cm"/>
   <value xsi:type="ST">168.5</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="weight in kg"/>
   <value xsi:type="ST">70</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="hypertension"/>
   <value xsi:type="ST">true</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="diabetes"/>
   <value xsi:type="ST">false</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="smoker"/>
   <value xsi:type="ST">no</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="alcohol"/>
   <value xsi:type="ST">yes</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="medical history"/>
   <value xsi:type="ST">infarction in 2019</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="health comment"/>
   <value xsi:type="ST">walks daily</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="position"/>
   <value xsi:type="ST">{&quot;coordinates&quot;:&quot;43.3183,-1.9812&quot;,&quot;accuracy_m&quot;:12.0,&quot;fixed_at&quot;:&quot;2026-03-01T08:30:00Z&quot;}</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="activity"/>
   <value xsi:type="ST">rest</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="activity"/>
   <value xsi:type="ST">climbing stairs</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="symptom"/>
   <value xsi:type="ST">dizzy</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="medication"/>
   <value xsi:type="ST">digoxin</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="medication"/>
   <value xsi:type="ST">warfarin</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="blood pressure"/>
   <value xsi:type="ST">{&quot;systolic_mmhg&quot;:128,&quot;diastolic_mmhg&quot;:82,&quot;taken_at&quot;:&quot;2026-03-01T08:00:00Z&quot;}</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="alarm at s"/>
   <value xsi:type="ST">1.5</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="computer"/>
   <value xsi:type="ST">phone-3</value>
  </relatedObservation>
 </controlVariable>
 <controlVariable>
  <relatedObservation>
   <code code="DETAIL" codeSystemName="Sinode" displayName="document status"/>
   <value xsi:type="ST">final</value>
  </relatedObservation>
 </controlVariable>
 <pertainsTo>
  <subjectFindingComment>
   <text>after breakfast</text>
  </subjectFindingComment>
 </pertainsTo>
 <component>
  <series>
   <code code="RHYTHM" codeSystem="2.16.840.1.113883.5.4"/>
   <effectiveTime>
    <low value="20260301093015+0100"/>
    <high value="20260301093019+0100" inclusive="false"/>
   </effectiveTime>
   <author>
    <seriesAuthor>
     <id extension="S 77"/>
     <manufacturedSeriesDevice>
      <id extension="D-1"/>
      <code displayName="Holter"/>
      <manufacturerModelName>Strap 2</manufacturerModelName>
      <softwareName>3.1</softwareName>
     </manufacturedSeriesDevice>
     <manufacturerOrganization>
      <name>Maker</name>
     </manufacturerOrganization>
    </seriesAuthor>
   </author>
   <controlVariable>
    <controlVariable>
     <code code="MDC_ECG_CTL_VBL_ATTR_FILTER_HIGH_PASS" codeSystem="2.16.840.1.113883.6.24"/>
     <component>
      <controlVariable>
       <code code="MDC_ECG_CTL_VBL_ATTR_FILTER_CUTOFF_FREQ" codeSystem="2.16.840.1.113883.6.24"/>
       <value value="0.5" unit="Hz" xsi:type="PQ"/>
      </controlVariable>
     </component>
    </controlVariable>
   </controlVariable>
   <controlVariable>
    <controlVariable>
     <code code="MDC_ECG_CTL_VBL_ATTR_FILTER_LOW_PASS" codeSystem="2.16.840.1.113883.6.24"/>
     <component>
      <controlVariable>
       <code code="MDC_ECG_CTL_VBL_ATTR_FILTER_CUTOFF_FREQ" codeSystem="2.16.840.1.113883.6.24"/>
       <value value="40" unit="Hz" xsi:type="PQ"/>
      </controlVariable>
     </component>
    </controlVariable>
   </controlVariable>
   <controlVariable>
    <controlVariable>
     <code code="MDC_ECG_CTL_VBL_ATTR_FILTER_DESCRIPTION" codeSystem="2.16.840.1.113883.6.24"/>
     <value xsi:type="ST">50 Hz notch filter</value>
    </controlVariable>
   </controlVariable>
   <component>
    <sequenceSet>
     <component>
      <sequence>
       <code code="TIME_ABSOLUTE" codeSystem="2.16.840.1.113883.5.4"/>
       <value xsi:type="GLIST_TS">
        <head value="20260301093015+0100"/>
        <increment value="0.1" unit="s"/>
       </value>
      </sequence>
     </component>
     <component>
      <sequence>
       <code code="MDC_ECG_LEAD_II" codeSystem="2.16.840.1.113883.6.24"/>
       <value xsi:type="SLIST_PQ">
        <origin value="0" unit="uV"/>
        <scale value="1" unit="uV"/>
<digits>-50 -43 -36 -29 -22 -15 -8 -1 6 13</digits>
       </value>
      </sequence>
     </component>
     <component>
      <sequence>
       <code code="MDC_ECG_LEAD_I" codeSystem="2.16.840.1.113883.6.24"/>
       <value xsi:type="SLIST_PQ">
        <origin value="0" unit="uV"/>
        <scale value="1" unit="uV"/>
<digits>-50 -43 -36 -29 -22 -15 -8 -1 6 13</digits>
       </value>
      </sequence>
     </component>
    </sequenceSet>
   </component>
   <component>
    <sequenceSet>
     <component>
      <sequence>
       <code code="TIME_ABSOLUTE" codeSystem="2.16.840.1.113883.5.4"/>
       <value xsi:type="GLIST_TS">
        <head value="20260301093018+0100"/>
        <increment value="0.1" unit="s"/>
       </value>
      </sequence>
     </component>
     <component>
      <sequence>
       <code code="MDC_ECG_LEAD_II" codeSystem="2.16.840.1.113883.6.24"/>
       <value xsi:type="SLIST_PQ">
        <origin value="0" unit="uV"/>
        <scale value="1" unit="uV"/>
<digits>160 167 174 181 188 195 202 209 216 223</digits>
       </value>
      </sequence>
     </component>
     <component>
      <sequence>
       <code code="MDC_ECG_LEAD_I" codeSystem="2.16.840.1.113883.6.24"/>
       <value xsi:type="SLIST_PQ">
        <origin value="0" unit="uV"/>
        <scale value="1" unit="uV"/>
<digits>160 167 174 181 188 195 202 209 216 223</digits>
       </value>
      </sequence>
     </component>
    </sequenceSet>
   </component>
   <subjectOf>
    <annotationSet>
     <code code="TIER" codeSystemName="Sinode"/>
     <component><annotation><code code="MDC_ECG_WAVC" codeSystem="2.16.840.1.113883.6.24"/><value code="MDC_ECG_WAVC_QRSWAVE" codeSystem="2.16.840.1.113883.6.24" xsi:type="CE"/><support><supportingROI><code code="ROIPS" codeSystem="2.16.840.1.113883.5.4"/><component><boundary><code code="TIME_RELATIVE" codeSystem="2.16.840.1.113883.5.4"/><value xsi:type="IVL_PQ"><low value="400" unit="ms"/><high value="600" unit="ms"/></value></boundary></component></supportingROI></support><component><annotation><code code="MDC_ECG_WAVC_TYPE" codeSystem="2.16.840.1.113883.6.24"/><value code="MDC_ECG_WAVC_PEAK" codeSystem="2.16.840.1.113883.6.24" xsi:type="CE"/><support><supportingROI><code code="ROIPS" codeSystem="2.16.840.1.113883.5.4"/><component><boundary><code code="TIME_RELATIVE" codeSystem="2.16.840.1.113883.5.4"/><value value="500" unit="ms" xsi:type="PQ"/></boundary></component></supportingROI></support></annotation></component></annotation></component>
     <component><annotation><code code="MDC_ECG_BEAT" codeSystem="2.16.840.1.113883.6.24"/><value code="MDC_ECG_BEAT_NORMAL" codeSystem="2.16.840.1.113883.6.24" xsi:type="CE"/><support><supportingROI><code code="ROIPS" codeSystem="2.16.840.1.113883.5.4"/><component><boundary><code code="TIME_RELATIVE" codeSystem="2.16.840.1.113883.5.4"/><value value="500" unit="ms" xsi:type="PQ"/></boundary></component></supportingROI></support></annotation></component>
     <component><annotation><code code="MDC_ECG_RHY" codeSystem="2.16.840.1.113883.6.24"/><value code="VT" codeSystemName="Sinode" displayName="ventricular tachycardia" xsi:type="CE"/><support><supportingROI><code code="ROIPS" codeSystem="2.16.840.1.113883.5.4"/><component><boundary><code code="TIME_RELATIVE" codeSystem="2.16.840.1.113883.5.4"/><value xsi:type="IVL_PQ"><low value="700" unit="ms"/></value></boundary></component></supportingROI></support></annotation></component>
     <component><annotation><code code="NOTE" codeSystemName="Sinode"/><value xsi:type="ST">hi</value><support><supportingROI><code code="ROIPS" codeSystem="2.16.840.1.113883.5.4"/><component><boundary><code code="TIME_RELATIVE" codeSystem="2.16.840.1.113883.5.4"/><value value="800" unit="ms" xsi:type="PQ"/></boundary></component></supportingROI></support></annotation></component>
    </annotationSet>
   </subjectOf>
   <subjectOf>
    <annotationSet>
     <component>
      <annotation>
       <code code="MDC_ECG_TIME_PD_P" codeSystem="2.16.840.1.113883.6.24"/>
       <value value="96" unit="ms" xsi:type="PQ"/>
       <support>
        <supportingROI>
         <code code="ROIPS" codeSystem="2.16.840.1.113883.5.4"/>
         <component>
          <boundary>
           <code code="MDC_ECG_LEAD_II" codeSystem="2.16.840.1.113883.6.24"/>
          </boundary>
         </component>
        </supportingROI>
       </support>
      </annotation>
     </component>
     <component>
      <annotation>
       <code code="MDC_ECG_TIME_PD_P" codeSystem="2.16.840.1.113883.6.24"/>
       <value value="96" unit="ms" xsi:type="PQ"/>
      </annotation>
     </component>
    </annotationSet>
   </subjectOf>
   <subjectOf>
    <annotationSet>
     <code code="REPORT" codeSystemName="Sinode"/>
     <activityTime value="20260302100000+0000"/>
     <author>
      <assignedEntity>
       <assignedAuthorType>
        <assignedPerson>
         <name>the cardiologist</name>
        </assignedPerson>
       </assignedAuthorType>
      </assignedEntity>
     </author>
     <component>
      <annotation>
       <code code="MDC_ECG_HEART_RATE" codeSystem="2.16.840.1.113883.6.24"/>
       <value value="72" unit="bpm" xsi:type="PQ"/>
      </annotation>
     </component>
     <component>
      <annotation>
       <code code="MDC_ECG_ANGLE_QRS_FRONT" codeSystem="2.16.840.1.113883.6.24"/>
       <value value="45" unit="deg" xsi:type="PQ"/>
      </annotation>
     </component>
     <component>
      <annotation>
       <code code="MDC_ECG_INTERPRETATION" codeSystem="2.16.840.1.113883.6.24"/>
       <component>
        <annotation>
         <code code="MDC_ECG_INTERPRETATION_STATEMENT" codeSystem="2.16.840.1.113883.6.24"/>
         <value xsi:type="ST">sinus rhythm</value>
        </annotation>
       </component>
      </annotation>
     </component>
    </annotationSet>
   </subjectOf>
  </series>
 </component>
</AnnotatedECG>
