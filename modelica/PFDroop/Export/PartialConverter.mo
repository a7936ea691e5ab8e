within PFDroop.Export;
partial model PartialConverter "Projection-free converter with signals in place of its pin"
  extends Icons.Converter;
  parameter Types.PerUnit PSet=0.5 "Power at nominal frequency"
    annotation (Dialog(group="Control"));
  parameter Types.PerUnit PMin=0 "Lower power limit"
    annotation (Dialog(group="Control"));
  parameter Types.PerUnit PMax=1 "Upper power limit"
    annotation (Dialog(group="Control"));
  parameter Types.PerUnit droop=0.05 "Per-unit fall in frequency for one per unit of power"
    annotation (Dialog(group="Control"));
  parameter Types.IntegralGain k=40.95 "Gain of the limiter"
    annotation (Dialog(group="Control"));
  parameter Types.Time rho=1.02 "Time constant of the multipliers"
    annotation (Dialog(group="Control"));
  parameter Types.Frequency fNominal=50 "Nominal frequency"
    annotation (Dialog(group="Control"));
  parameter Types.Multiplier lambdaUStart=0 "Multiplier of the upper limit at the start"
    annotation (Dialog(group="Start values"));
  parameter Types.Multiplier lambdaLStart=0 "Multiplier of the lower limit at the start"
    annotation (Dialog(group="Start values"));
  Interfaces.RealOutput dOmega(unit="rad/s") "Frequency above nominal"
    annotation (Placement(transformation(extent={{100,-80},{140,-40}})));
  inner PFDroop.System system(SBase=1, fNominal=fNominal) "The converter's rating is the base";
  annotation (
    Documentation(info="<html>
<p>All signals and parameters are per unit on the converter's rating. Angles are measured from a
reference that turns at nominal frequency.</p>
</html>"));
end PartialConverter;
