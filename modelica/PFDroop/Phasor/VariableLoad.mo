within PFDroop.Phasor;
model VariableLoad "Constant-power load that follows a signal"
  extends Icons.VariableLoad;
  extends Interfaces.PartialPowerLoad;
  Interfaces.RealInput P(unit="MW") "Active power drawn"
    annotation (Placement(transformation(extent={{-140,-20},{-100,20}})));
  Interfaces.PhasorPin pin "Terminal"
    annotation (Placement(transformation(extent={{-10,90},{10,110}})));
equation
  PWanted = P;
  v = {pin.vr, pin.vi};
  i = {pin.ir, pin.ii};
  annotation (
    defaultComponentName="load",
    Documentation(info="<html>
<p>Draws the input <code>P</code>, in MW, which may jump. Set <code>PStart</code> to its first value. See <a
href=\"modelica://PFDroop.Interfaces.PartialPowerLoad\">PartialPowerLoad</a> for its lag.</p>
</html>"));
end VariableLoad;
