<?xml version="1.0" encoding="UTF-8"?>
<cardioml>
 <header>
  <id>study-7</id>
  <created>2026-12-21T08:43:52Z</created>
  <owner>I-9</owner>
  <status>final</status>
  <computer>phone-3</computer>
  <acquired date="2026-03-01" time="09:30:15" utcOffset="3600"/>
  <place>
   <name>home</name>
   <position latitude="43.3183" longitude="-1.9812" accuracy="12" date="2026-03-01T08:30:00Z"/>
  </place>
  <comment>after breakfast</comment>
 </header>
 <system>
  <device id="1">
   <identifier>D-1</identifier>
   <type>Holter</type>
   <manufacturer>Maker</manufacturer>
   <model>Strap 2</model>
   <firmware>3.1</firmware>
   <serialNumber>S 77</serialNumber>
   <property name="accuracy">2 %</property>
  </device>
  <device id="2">
   <identifier>D-2</identifier>
   <type>Holter</type>
   <manufacturer>Maker</manufacturer>
   <model>Strap 2</model>
   <firmware>3.1</firmware>
   <serialNumber>S 77</serialNumber>
   <property name="accuracy">2 %</property>
  </device>
 </system>
 <patient>
  <patientPerson>
   <id extension="P-1"/>
   <name>Test Patient</name>
   <telecom value="tel:+15550100"/>
   <telecom value="fax:+15550101"/>
   <telecom value="mailto:patient@example.org"/>
   <administrativeGenderCode codeSystem="2.16.840.1.113883.5.1" code="F"/>
   <birthTime value="19500203"/>
   <addr>1 Test Street</addr>
   <raceCode displayName="not stated"/>
  </patientPerson>
  <clinicalHistory>
   <height value="168.5" unit="cm"/>
   <weight value="70" unit="kg"/>
   <bloodPressure systolic="128" diastolic="82" date="2026-03-01T08:00:00Z"/>
   <hypertension>true</hypertension>
   <diabetes>false</diabetes>
   <smoker>no</smoker>
   <alcohol>yes</alcohol>
   <condition>infarction in 2019</condition>
   <medication>digoxin</medication>
   <medication>warfarin</medication>
   <symptom>dizzy</symptom>
   <activity>rest</activity>
   <activity>climbing stairs</activity>
   <observation>walks daily</observation>
  </clinicalHistory>
 </patient>
 <datastream id="1" device="1" channel="II" samples="40">
  <gain unit="uV">1</gain>
  <offset unit="uV">0</offset>
  <fs unit="Hz">10</fs>
  <sfilter type="highpass" cutoff="0.5"/>
  <sfilter type="lowpass" cutoff="40"/>
  <sfilter name="50 Hz notch filter"/>
  <sdata>
<pt t="0">-50</pt><pt>-43</pt><pt>-36</pt><pt>-29</pt><pt>-22</pt><pt>-15</pt><pt>-8</pt><pt>-1</pt><pt>6</pt><pt>13</pt>
<pt t="3">160</pt><pt>167</pt><pt>174</pt><pt>181</pt><pt>188</pt><pt>195</pt><pt>202</pt><pt>209</pt><pt>216</pt><pt>223</pt>
  </sdata>
 </datastream>
 <datastream id="2" device="1" channel="I" samples="40">
  <gain unit="uV">1</gain>
  <offset unit="uV">0</offset>
  <fs unit="Hz">10</fs>
  <sfilter type="highpass" cutoff="0.5"/>
  <sfilter type="lowpass" cutoff="40"/>
  <sfilter name="50 Hz notch filter"/>
  <sdata>
<pt t="0">-50</pt><pt>-43</pt><pt>-36</pt><pt>-29</pt><pt>-22</pt><pt>-15</pt><pt>-8</pt><pt>-1</pt><pt>6</pt><pt>13</pt>
<pt t="3">160</pt><pt>167</pt><pt>174</pt><pt>181</pt><pt>188</pt><pt>195</pt><pt>202</pt><pt>209</pt><pt>216</pt><pt>223</pt>
  </sdata>
 </datastream>
 <diagnostic>
  <date>2026-03-02T10:00:00Z</date>
  <author>the cardiologist</author>
  <heartRate>72</heartRate>
  <axis>45</axis>
  <pathology displayName="sinus rhythm"/>
 </diagnostic>
 <annotation>
  <tier>
   <label labini="0.4" labend="0.6" peak="0.5">QRS complex</label>
   <label labini="0.5">N</label>
   <label labini="0.7">(VT</label>
   <label labini="0.8">hi</label>
  </tier>
  <measurement name="P-duration" unit="ms" stream="1">96</measurement>
  <measurement name="P-duration" unit="ms">96</measurement>
  <alarm t="1.5"/>
 </annotation>
</cardioml>
