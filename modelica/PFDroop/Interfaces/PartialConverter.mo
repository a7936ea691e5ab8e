within PFDroop.Interfaces;
partial model PartialConverter "Grid-forming converter whose angle follows a replaceable controller"
  extends Icons.Converter;
  outer PFDroop.System system "Base values and angle reference";
  parameter Types.ApparentPower SRated "Rating, the base of the converter's per-unit values"
    annotation (Dialog(group="Converter"));
  parameter Types.Angle thetaStart=0 "Start value of theta"
    annotation (Dialog(group="Start values"));
  replaceable Controls.ProjectionFree controller(fNominal=system.fNominal)
    constrainedby PartialController(fNominal=system.fNominal) "Outer controller"
    annotation (choicesAllMatching=true, Dialog(group="Control"),
      Placement(transformation(extent={{-20,-20},{20,20}})));
  Types.Angle theta(start=thetaStart, fixed=true)
    "Angle of the internal voltage from the system's reference";
  Types.AngularFrequency dOmega=controller.dOmega "Frequency above nominal";
  Types.Frequency f=system.fNominal + dOmega/(2*Types.pi) "Frequency";
  Types.ActivePower P "Active power delivered";
equation
  der(theta) = dOmega - system.dOmegaFrame;
  assert(SRated > 0, "SRated must be positive");
  annotation (
    Icon(graphics={
      Text(extent={{-150,-118},{150,-88}}, textString="%SRated MVA", textColor={130,138,150})}),
    Documentation(info="<html>
<p>What converters share: a rating, a controller, and an angle that follows the controller.</p>
<pre>
der(theta) = dOmega - system.dOmegaFrame
f = system.fNominal + dOmega/(2*pi)
</pre>
<p>A model that extends it adds a pin, and gives equations for <code>P</code>, in MW, and for
<code>controller.P</code>, per unit on <code>SRated</code>. Both are positive when delivered.</p>
</html>"));
end PartialConverter;
