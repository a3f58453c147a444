<?xml version="1.0" encoding="UTF-8"?>
<ECGStudy studyID="study-7" studyTimeStamp="2026-03-01T08:30:15Z" dateTimeZone="+01:00" studyLocation="43.3183,-1.9812" alarm="true" computerID="phone-3" investigatorID="I-9">
 <PatientData patientID="P-1">
  <Demographics>
   <Name>Test Patient</Name>
   <Sex>female</Sex>
   <DOB>1950-02-03</DOB>
   <Address>1 Test Street</Address>
   <Phone>+15550100</Phone>
   <Fax>+15550101</Fax>
   <Email>patient@example.org</Email>
  </Demographics>
  <EPR>
   <Height unit="cm">168.5</Height>
   <Weight unit="kg">70</Weight>
   <Hypertension>true</Hypertension>
   <Diabetes>false</Diabetes>
   <Smoker>false</Smoker>
   <Alcohol>true</Alcohol>
   <Other>infarction in 2019</Other>
   <Comments>walks daily</Comments>
  </EPR>
 </PatientData>
 <Record recordID="1">
  <RecordingDevice deviceID="D-1" firmware="3.1">
   <Type>Holter</Type>
   <Manufacturer>Maker</Manufacturer>
   <Model>Strap 2</Model>
   <BaselineFilter unit="Hz">0.5</BaselineFilter>
   <LowpassFilter unit="Hz">40</LowpassFilter>
   <OtherFilter>50 Hz notch filter</OtherFilter>
  </RecordingDevice>
  <RecordingSession>
   <Activity>rest</Activity>
   <Activity>climbing stairs</Activity>
   <AcquisitionLocation timestamp="2026-03-01T08:30:00Z" accuracy="12">43.3183,-1.9812</AcquisitionLocation>
   <AcquisitionTimeStamp>2026-03-01T08:30:15Z</AcquisitionTimeStamp>
   <Alarm>
    <Value>true</Value>
    <TimeStamp>2026-03-01T08:30:16.5Z</TimeStamp>
   </Alarm>
   <SiteID>home</SiteID>
   <ClinicalProtocol>
    <DiastolicBP timestamp="2026-03-01T08:00:00Z" unit="mmHg">82</DiastolicBP>
    <SystolicBP timestamp="2026-03-01T08:00:00Z" unit="mmHg">128</SystolicBP>
    <Medication>digoxin</Medication>
    <Medication>warfarin</Medication>
    <Symptom>dizzy</Symptom>
   </ClinicalProtocol>
  </RecordingSession>
  <RecordChannel>
   <Channel>II</Channel>
   <Waveform>
    <XValues>
     <Xoffset unit="s">0</Xoffset>
     <Duration unit="s">4</Duration>
     <SampleRate unit="Hz">10</SampleRate>
    </XValues>
    <YValues unit="uV">
     <BinaryData encoding="Hexadecimal" bits="16">
      <From unit="sample">0</From>
      <To unit="sample">9</To>
<Data>CEFFD5FFDCFFE3FFEAFFF1FFF8FFFFFF06000D00</Data>
      <Scale>1</Scale>
     </BinaryData>
     <BinaryData encoding="Hexadecimal" bits="16">
      <From unit="sample">30</From>
      <To unit="sample">39</To>
<Data>A000A700AE00B500BC00C300CA00D100D800DF00</Data>
      <Scale>1</Scale>
     </BinaryData>
    </YValues>
   </Waveform>
   <ChannelAnnotations allLeads="true">
    <WaveNotation><QRScomplex><Onset unit="s">0.4</Onset><Peak unit="s">0.5</Peak><Offset unit="s">0.6</Offset></QRScomplex></WaveNotation>
   </ChannelAnnotations>
   <Measurement unit="ms" label="P-duration">96</Measurement>
  </RecordChannel>
  <RecordChannel>
   <Channel>I</Channel>
   <Waveform>
    <XValues>
     <Xoffset unit="s">0</Xoffset>
     <Duration unit="s">4</Duration>
     <SampleRate unit="Hz">10</SampleRate>
    </XValues>
    <YValues unit="uV">
     <BinaryData encoding="Hexadecimal" bits="16">
      <From unit="sample">0</From>
      <To unit="sample">9</To>
<Data>CEFFD5FFDCFFE3FFEAFFF1FFF8FFFFFF06000D00</Data>
      <Scale>1</Scale>
     </BinaryData>
     <BinaryData encoding="Hexadecimal" bits="16">
      <From unit="sample">30</From>
      <To unit="sample">39</To>
<Data>A000A700AE00B500BC00C300CA00D100D800DF00</Data>
      <Scale>1</Scale>
     </BinaryData>
    </YValues>
   </Waveform>
  </RecordChannel>
  <GlobalAnnotations>
   <PointNotation><PointLabel>N</PointLabel><XValue unit="s">0.5</XValue></PointNotation>
   <PointNotation><PointLabel>(VT</PointLabel><XValue unit="s">0.7</XValue></PointNotation>
   <PointNotation><PointLabel>hi</PointLabel><XValue unit="s">0.8</XValue></PointNotation>
  </GlobalAnnotations>
  <GlobalMeasurement unit="ms" label="P-duration">96</GlobalMeasurement>
  <Report author="the cardiologist">
   <HeartRate unit="bpm">72</HeartRate>
   <ElectricalAxis unit="deg">45</ElectricalAxis>
   <Diagnosis>sinus rhythm</Diagnosis>
  </Report>
 </Record>
 <Comments>after breakfast</Comments>
</ECGStudy>
