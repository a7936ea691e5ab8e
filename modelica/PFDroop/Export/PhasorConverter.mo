within PFDroop.Export;
model PhasorConverter "Projection-free phasor converter: from voltage to current"
  extends PartialConverter;
  parameter Types.PerUnit xCoupling=0.15 "Coupling reactance, which must be positive"
    annotation (Dialog(group="Converter"));
  parameter Types.PerUnit VSet=1 "Internal voltage with no reactive power"
    annotation (Dialog(group="Control"));
  parameter Types.PerUnit qDroop=0.05 "Fall in voltage for one per unit of reactive power"
    annotation (Dialog(group="Control"));
  parameter Types.Rate filterRate=31.4 "Bandwidth of the power measurement"
    annotation (Dialog(group="Control"));
  parameter Types.PerUnit VStart=1 "Voltage at the terminal"
    annotation (Dialog(group="Start values"));
  parameter Types.Angle angleStart=0 "Angle of that voltage from the system's reference"
    annotation (Dialog(group="Start values"));
  parameter Types.ActivePower PStart=0 "Active power at the start, on a rating of 1 MVA"
    annotation (Dialog(group="Start values"));
  parameter Types.ReactivePower QStart=0 "Reactive power at the start, on a rating of 1 MVA"
    annotation (Dialog(group="Start values"));
  Interfaces.RealInput vr(unit="1", start=1) "Terminal voltage, real part"
    annotation (Placement(transformation(extent={{-140,20},{-100,60}})));
  Interfaces.RealInput vi(unit="1") "Terminal voltage, imaginary part"
    annotation (Placement(transformation(extent={{-140,-60},{-100,-20}})));
  Interfaces.RealOutput ir(unit="1") "Current delivered, real part"
    annotation (Placement(transformation(extent={{100,40},{140,80}})));
  Interfaces.RealOutput ii(unit="1") "Current delivered, imaginary part"
    annotation (Placement(transformation(extent={{100,-20},{140,20}})));
  Phasor.Converter converter(SRated=1,
    xCoupling=xCoupling, VSet=VSet, qDroop=qDroop, filterRate=filterRate, VStart=VStart,
    angleStart=angleStart, PStart=PStart, QStart=QStart,
    controller(PSet=PSet, PMin=PMin, PMax=PMax, droop=droop, k=k, rho=rho,
      lambdaUStart=lambdaUStart, lambdaLStart=lambdaLStart));
protected
  model Terminal "Imposes the inputs on a pin"
    input Types.PerUnit v[2] "Voltage";
    Interfaces.PhasorPin pin "Terminal";
  equation
    {pin.vr, pin.vi} = v;
  end Terminal;
  Terminal terminal(v={vr, vi});
equation
  connect(converter.pin, terminal.pin);
  {ir, ii} = converter.iTerminal;
  assert(xCoupling > 0, "xCoupling must be positive");
  dOmega = converter.dOmega;
  annotation (
    defaultComponentName="vsc",
    Documentation(info="<html>
<p><a href=\"modelica://PFDroop.Phasor.Converter\">Phasor.Converter</a> for use in another tool. The
grid gives the voltage at the terminal, and gets the current.</p>
</html>"));
end PhasorConverter;
