within PFDroop.Export;
model EMTConverter "Projection-free EMT converter: from voltage to current"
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
  parameter Types.PerUnit IMax=1.2 "Current limit"
    annotation (Dialog(group="Converter"));
  parameter Types.PerUnit rFilter=0.0005 "Resistance of the filter's inductor"
    annotation (Dialog(group="Filter"));
  parameter Types.PerUnit xFilter=0.0314 "Reactance of the filter's inductor"
    annotation (Dialog(group="Filter"));
  parameter Types.PerUnit bFilter=0.1885 "Susceptance of the filter's capacitor"
    annotation (Dialog(group="Filter"));
  parameter Types.PerUnit kpMagnitude=0.001 "Proportional gain on the voltage's magnitude"
    annotation (Dialog(group="Inner loops"));
  parameter Types.Rate kiMagnitude=0.5 "Integral gain on the voltage's magnitude"
    annotation (Dialog(group="Inner loops"));
  parameter Types.PerUnit kpVoltage=1.04 "Proportional gain of the voltage loop"
    annotation (Dialog(group="Inner loops"));
  parameter Types.Rate kiVoltage=2.322 "Integral gain of the voltage loop"
    annotation (Dialog(group="Inner loops"));
  parameter Types.PerUnit kpCurrent=0.3694 "Proportional gain of the current loop"
    annotation (Dialog(group="Inner loops"));
  parameter Types.Rate kiCurrent=0.595 "Integral gain of the current loop"
    annotation (Dialog(group="Inner loops"));
  parameter Types.PerUnit rVirtual=0.05 "Virtual resistance"
    annotation (Dialog(group="Inner loops"));
  parameter Types.PerUnit xVirtual=0.1 "Virtual reactance"
    annotation (Dialog(group="Inner loops"));
  Interfaces.RealInput vd(unit="1", start=1) "Terminal voltage, d part"
    annotation (Placement(transformation(extent={{-140,20},{-100,60}})));
  Interfaces.RealInput vq(unit="1") "Terminal voltage, q part"
    annotation (Placement(transformation(extent={{-140,-60},{-100,-20}})));
  Interfaces.RealOutput id(unit="1") "Current delivered, d part"
    annotation (Placement(transformation(extent={{100,40},{140,80}})));
  Interfaces.RealOutput iq(unit="1") "Current delivered, q part"
    annotation (Placement(transformation(extent={{100,-20},{140,20}})));
  EMT.CoupledConverter converter(SRated=1,
    xCoupling=xCoupling, VSet=VSet, qDroop=qDroop, filterRate=filterRate, VStart=VStart,
    angleStart=angleStart, PStart=PStart, QStart=QStart, IMax=IMax, rFilter=rFilter,
    xFilter=xFilter, bFilter=bFilter, kpMagnitude=kpMagnitude, kiMagnitude=kiMagnitude,
    kpVoltage=kpVoltage, kiVoltage=kiVoltage, kpCurrent=kpCurrent, kiCurrent=kiCurrent,
    rVirtual=rVirtual, xVirtual=xVirtual,
    controller(PSet=PSet, PMin=PMin, PMax=PMax, droop=droop, k=k, rho=rho,
      lambdaUStart=lambdaUStart, lambdaLStart=lambdaLStart));
protected
  model Terminal "Imposes the inputs on a pin"
    input Types.PerUnit v[2] "Voltage";
    Interfaces.DqPin pin "Terminal";
  equation
    pin.v = v;
    pin.bBus = 0;
  end Terminal;
  Terminal terminal(v={vd, vq});
equation
  connect(converter.pin, terminal.pin);
  {id, iq} = -converter.pin.i;
  dOmega = converter.dOmega;
  annotation (
    defaultComponentName="vsc",
    Documentation(info="<html>
<p><a href=\"modelica://PFDroop.EMT.CoupledConverter\">EMT.CoupledConverter</a> for use in another
tool. The grid gives the voltage at the terminal, and gets the current.</p>
</html>"));
end EMTConverter;
