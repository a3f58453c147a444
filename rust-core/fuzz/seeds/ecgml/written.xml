<?xml version="1.0" encoding="UTF-8"?>
<ECGRecord studyID="study-7">
 <StudyDate>2026-03-01</StudyDate>
 <StudyTime>09:30:15</StudyTime>
 <Comment>after breakfast</Comment>
 <PatientDemographic patientID="P-1">
  <Name>
   <FirstName>Test</FirstName>
   <LastName>Patient</LastName>
  </Name>
  <DOB>1950-02-03</DOB>
  <Sex>Female</Sex>
  <Race>not stated</Race>
  <Address>
   <Street>1 Test Street</Street>
  </Address>
  <Phone>+15550100</Phone>
  <Fax>+15550101</Fax>
  <Email>patient@example.org</Email>
 </PatientDemographic>
 <Record investigatorID="I-9" siteID="home" AcquisitionDate="2026-03-01" AcquisitionTime="09:30:15">
  <RecordingDevice deviceID="D-1">
   <Type>Holter</Type>
   <Manufacturer>Maker</Manufacturer>
   <Model>Strap 2</Model>
   <SerialNumber>S 77</SerialNumber>
   <BaselineFilter unit="Hz">0.5</BaselineFilter>
   <LowpassFilter unit="Hz">40</LowpassFilter>
   <OtherFilter>50 Hz notch filter</OtherFilter>
  </RecordingDevice>
  <ClinicalProtocol>
   <DiastolicBP unit="mm[Hg]">82</DiastolicBP>
   <SystolicBP unit="mm[Hg]">128</SystolicBP>
   <HeartRate unit="/min">72</HeartRate>
   <Height unit="cm">168.5</Height>
   <Weight unit="kg">70</Weight>
   <Smoker>no</Smoker>
   <Alcohol>yes</Alcohol>
   <Hypertension>Yes</Hypertension>
   <Diabetes>No</Diabetes>
   <Other>dizzy</Other>
   <Medication>digoxin</Medication>
   <Medication>warfarin</Medication>
  </ClinicalProtocol>
  <RecordData>
   <Channel>II</Channel>
   <Waveforms>
    <XValues>
     <Xoffset>00:00:00.000</Xoffset>
     <Duration>00:00:04.000</Duration>
     <SampleRate unit="Hz">10</SampleRate>
    </XValues>
    <YValues unit="mV">
     <RealValue>
      <From>0</From>
      <To>9</To>
<Data>-0.05 -0.043 -0.036 -0.029 -0.022 -0.015 -0.008 -0.001 0.006 0.013</Data>
     </RealValue>
     <RealValue>
      <From>30</From>
      <To>39</To>
<Data>0.16 0.167 0.174 0.181 0.188 0.195 0.202 0.209 0.216 0.223</Data>
     </RealValue>
    </YValues>
   </Waveforms>
   <Annotations allLeads="true">
    <PointNotation><PointLabel>N</PointLabel><XValue>00:00:00.500</XValue></PointNotation>
    <PointNotation><PointLabel>(VT</PointLabel><XValue>00:00:00.700</XValue></PointNotation>
    <PointNotation><PointLabel>hi</PointLabel><XValue>00:00:00.800</XValue></PointNotation>
    <WaveNotation><QRSwave><Onset>00:00:00.400</Onset><Peak>00:00:00.500</Peak><Offset>00:00:00.600</Offset></QRSwave></WaveNotation>
   </Annotations>
   <Measurements>
    <Values unit="ms" label="P-duration">96</Values>
   </Measurements>
   <Measurements allLeads="true">
    <Values unit="ms" label="P-duration">96</Values>
   </Measurements>
  </RecordData>
  <RecordData>
   <Channel>I</Channel>
   <Waveforms>
    <XValues>
     <Xoffset>00:00:00.000</Xoffset>
     <Duration>00:00:04.000</Duration>
     <SampleRate unit="Hz">10</SampleRate>
    </XValues>
    <YValues unit="mV">
     <RealValue>
      <From>0</From>
      <To>9</To>
<Data>-0.05 -0.043 -0.036 -0.029 -0.022 -0.015 -0.008 -0.001 0.006 0.013</Data>
     </RealValue>
     <RealValue>
      <From>30</From>
      <To>39</To>
<Data>0.16 0.167 0.174 0.181 0.188 0.195 0.202 0.209 0.216 0.223</Data>
     </RealValue>
    </YValues>
   </Waveforms>
  </RecordData>
 </Record>
 <MedicalHistory>infarction in 2019</MedicalHistory>
 <Diagnosis>sinus rhythm</Diagnosis>
</ECGRecord>
