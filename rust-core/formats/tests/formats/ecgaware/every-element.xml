<?xml version="1.0" encoding="UTF-8"?>
<ECGStudy studyID="S-1" studyTimeStamp="2008-01-28T10:00:30" dateTimeZone="-03:00" studyLocation="-20.3,-40.3"
          alarm="true" computerID="C-1" investigatorID="I-1">
  <PatientData>
    <Demographics>
      <Name>Test Zoë</Name><Sex>female</Sex><DOB>1950-01-31</DOB><Address>1 Example Street</Address>
      <Phone>555 0100</Phone><Fax>555 0101</Fax><Email>test@example.org</Email>
    </Demographics>
    <EPR>
      <Height unit="m">1.5</Height><Weight unit="kg">61</Weight><Hypertension>true</Hypertension>
      <Diabetes>false</Diabetes><Smoker>false</Smoker><Alcohol>true</Alcohol><Other>asthma</Other>
      <Comments>stable</Comments>
    </EPR>
  </PatientData>
  <Record recordID="R-1">
    <RecordingDevice deviceID="D-1">
      <Type>Holter</Type><Manufacturer>Maker</Manufacturer><Model>M1</Model>
      <BaselineFilter unit="Hz">0.05</BaselineFilter><LowpassFilter unit="Hz">40</LowpassFilter>
      <OtherFilter>60 Hz notch</OtherFilter>
    </RecordingDevice>
    <RecordingSession>
      <Activity>rest</Activity><Activity>stairs</Activity>
      <AcquisitionLocation>-20.3,-40.3</AcquisitionLocation>
      <AcquisitionTimeStamp>2008-01-28T10:00:00</AcquisitionTimeStamp>
      <Alarm><Value>true</Value><TimeStamp>2008-01-28T10:00:30.5</TimeStamp></Alarm>
      <SiteID>domicile</SiteID>
      <ClinicalProtocol>
        <DiastolicBP timestamp="2008-01-28T09:00:00" unit="mmHg">80</DiastolicBP>
        <SystolicBP timestamp="2008-01-28T09:00:00" unit="mmHg">120</SystolicBP>
        <Medication>digoxin</Medication><Sweaty>true</Sweaty><Pale>false</Pale>
      </ClinicalProtocol>
    </RecordingSession>
    <RecordChannel>
      <Channel>Lead II</Channel>
      <Waveform>
        <XValues><Xoffset unit="s">30</Xoffset><Duration unit="ms">1000</Duration><SampleRate unit="Hz">4</SampleRate></XValues>
        <YValues unit="mV">
          <IntValue><From unit="s">30</From><To unit="s">31</To><Data>1 -2 3 4</Data><Scale>0.005</Scale></IntValue>
        </YValues>
      </Waveform>
      <ChannelAnnotations author="a program">
        <PointNotation>
          <PointLabel>R peak</PointLabel><XValue unit="sample">2</XValue><YValue unit="mV">0.015</YValue><Comment>tall</Comment>
        </PointNotation>
        <WaveNotation>
          <QRScomplex>
            <Onset unit="s">30.25</Onset><Peak unit="s">30.5</Peak><Offset unit="s">30.75</Offset><Interpretation>abnormal</Interpretation>
          </QRScomplex>
          <OtherWave label="U wave"><Onset unit="s">30.75</Onset><Peak unit="s">30.875</Peak><Offset unit="s">31</Offset></OtherWave>
        </WaveNotation>
      </ChannelAnnotations>
      <Measurement label="P-duration" unit="ms">96</Measurement>
    </RecordChannel>
    <RecordChannel>
      <Channel>V1</Channel>
      <Waveform>
        <XValues><Xoffset unit="s">30</Xoffset><Duration unit="s">1</Duration><SampleRate unit="Hz">4</SampleRate></XValues>
        <YValues unit="uV">
          <BinaryData encoding="Base64" bits="16">
            <From unit="sample">1</From><To unit="sample">2</To><Data>AQD+/w==</Data><Scale>10</Scale>
          </BinaryData>
        </YValues>
      </Waveform>
    </RecordChannel>
    <GlobalAnnotations author="a physician">
      <WaveNotation>
        <Pwave><Onset unit="s">30</Onset><Peak unit="s">30.125</Peak><Offset unit="s">30.25</Offset></Pwave>
        <QRScomplex><Onset unit="s">30.25</Onset><Peak unit="s">30.375</Peak><Offset unit="s">30.5</Offset></QRScomplex>
        <Twave><Onset unit="s">30.5</Onset><Peak unit="s">30.625</Peak><Offset unit="s">30.75</Offset></Twave>
      </WaveNotation>
    </GlobalAnnotations>
    <GlobalMeasurement label="QT" unit="ms">400</GlobalMeasurement>
    <Report author="a physician">
      <HeartRate unit="bpm">72</HeartRate><ElectricalAxis unit="deg">-15</ElectricalAxis><Diagnosis>sinus rhythm</Diagnosis>
    </Report>
  </Record>
  <Comments>free text</Comments>
</ECGStudy>
