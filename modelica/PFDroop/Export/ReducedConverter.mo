within PFDroop.Export;
model ReducedConverter "Projection-free converter: from power to angle"
  extends PartialConverter;
  parameter Types.Angle thetaStart=0 "Angle at the start"
    annotation (Dialog(group="Start values"));
  Interfaces.RealInput P(unit="1") "Active power delivered"
    annotation (Placement(transformation(extent={{-140,-20},{-100,20}})));
  Interfaces.RealOutput theta(unit="rad") "Angle of the voltage"
    annotation (Placement(transformation(extent={{100,40},{140,80}})));
  Reduced.Converter converter(SRated=1,
    thetaStart=thetaStart,
    controller(PSet=PSet, PMin=PMin, PMax=PMax, droop=droop, k=k, rho=rho,
      lambdaUStart=lambdaUStart, lambdaLStart=lambdaLStart));
protected
  model Terminal "Imposes the inputs on a pin"
    input Types.PerUnit P "Power drawn";
    Interfaces.AnglePin pin "Terminal";
  equation
    pin.P = P;
  end Terminal;
  Terminal terminal(P=P);
equation
  connect(converter.pin, terminal.pin);
  theta = converter.theta;
  dOmega = converter.dOmega;
  annotation (
    defaultComponentName="vsc",
    Documentation(info="<html>
<p><a href=\"modelica://PFDroop.Reduced.Converter\">Reduced.Converter</a> for use in another tool. The
grid gives the power, and gets the angle.</p>
</html>"));
end ReducedConverter;
