within PFDroop.EMT;
model CoupledConverter "Grid-forming converter behind a coupling inductor"
  extends Interfaces.PartialEmtConverter;
  Types.PerUnit iCoupling[2](start=turnStart*iStart, each fixed=true) "Coupling inductor's current";
equation
  der(iCoupling) = omega0*((vFilter - vTerminal)/xCoupling - speed*(Types.J*iCoupling));
  vTerminal = turn*pin.v;
  iTerminal = iCoupling;
  pin.i = -size*(iCoupling*turn);
  pin.b = 0;
  assert(xCoupling > 0, "xCoupling must be positive");
  annotation (
    defaultComponentName="vsc",
    Documentation(info="<html>
<p>Any number of them may share a bus. Powers are measured past the inductor. <a
href=\"modelica://PFDroop.Interfaces.PartialEmtConverter\">PartialEmtConverter</a> describes the
control.</p>
</html>"));
end CoupledConverter;
