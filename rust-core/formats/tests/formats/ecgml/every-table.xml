<?xml version="1.0" encoding="UTF-8"?>
<ECGRecord studyID="S-1">
  <StudyDate>2002-10-22</StudyDate><StudyTime>12:01:00</StudyTime><Comment>after exercise</Comment>
  <PatientDemographic patientID="P-1">
    <Name><FirstName>Test</FirstName><MiddleName>T</MiddleName><LastName>Zoë</LastName></Name>
    <DOB>1950-01-31</DOB><Sex>Male</Sex><Race>not asked</Race>
    <Address><Street>1 Example Street</Street><State>State</State><Zip>123</Zip><City>City</City><Country>Land</Country></Address>
    <Phone>555 0100</Phone><Fax>555 0101</Fax><Email>test@example.org</Email>
  </PatientDemographic>
  <Record investigatorID="I-1" siteID="ward" AcquisitionDate="2002-10-20" AcquisitionTime="11:00:00.50">
    <RecordingDevice deviceID="35">
      <Type>Holter</Type><Manufacturer>Maker</Manufacturer><Model>M1</Model><SerialNumber>007</SerialNumber>
      <BaselineFilter unit="Hz">0.5</BaselineFilter><LowpassFilter unit="Hz">120</LowpassFilter>
      <OtherFilter>50 Hz notch filter</OtherFilter>
    </RecordingDevice>
    <ClinicalProtocol>
      <DiastolicBP unit="mmHg">72</DiastolicBP><SystolicBP unit="mmHg">121</SystolicBP><HeartRate unit="bpm">75</HeartRate>
      <Height unit="cm">172</Height><Weight unit="Kg">80</Weight><Pale>Yes</Pale><Sweaty>No</Sweaty>
      <Smoker>five a day</Smoker><Alcohol>rarely</Alcohol><Hypertension>Unknown</Hypertension><Diabetes>No</Diabetes>
      <Other>dizzy</Other><Medication>digoxin</Medication>
    </ClinicalProtocol>
    <RecordData>
      <Channel>Lead I</Channel>
      <Waveforms>
        <XValues><Xoffset>25:00:00</Xoffset><Duration>00:00:01</Duration><SampleRate unit="Hz">4</SampleRate></XValues>
        <YValues unit="mV">
          <RealValue><From>25:00:00.250</From><To>25:00:01</To><Data>1.25 -2.5 3e-1</Data><Comment>by spaces</Comment></RealValue>
        </YValues>
      </Waveforms>
      <Annotations>
        <PointNotation><PointLabel>V</PointLabel><XValue>25:00:00.500</XValue><YValue unit="mV">-2.5</YValue><Comment>early</Comment></PointNotation>
        <WaveNotation>
          <Pwave><Onset>0</Onset><Peak>0</Peak><Offset>1</Offset></Pwave>
          <QRSwave><Onset>1</Onset><Peak>2</Peak><Offset>3</Offset><Annotation>PVC</Annotation><Comment>wide</Comment></QRSwave>
          <Twave><Onset>3</Onset><Peak>4</Peak><Peak>5</Peak><Offset>6</Offset></Twave>
          <Uwave><Onset>6</Onset><Peak>7</Peak><Offset>8</Offset></Uwave>
          <OtherWave><Onset>8</Onset><Peak>9</Peak><Offset>10</Offset><Annotation>delta</Annotation></OtherWave>
        </WaveNotation>
      </Annotations>
      <Measurements><Values label="P-duration" unit="ms">20</Values><Comment>short</Comment></Measurements>
    </RecordData>
    <RecordData>
      <Channel>Lead II</Channel>
      <Waveforms>
        <XValues><Xoffset>25:00:00</Xoffset><Duration>00:00:00.5</Duration><SampleRate unit="Hz">4</SampleRate></XValues>
        <YValues unit="mV">
          <BinaryData encoding="Hexadecimal" bits="16"><From>0</From><To>1</To><Scale>0.5</Scale><Data>0100FEFF</Data></BinaryData>
        </YValues>
      </Waveforms>
    </RecordData>
  </Record>
  <MedicalHistory>ectopy</MedicalHistory>
  <Diagnosis>old infarct</Diagnosis>
</ECGRecord>
