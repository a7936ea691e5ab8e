within PFDroop.EMT;
model Node "Bus bar of a node whose voltage a converter holds"
  extends Icons.Bus;
  Interfaces.DqPin pin "Terminal of everything at the bus"
    annotation (Placement(transformation(extent={{-10,-10},{10,10}})));
equation
  pin.i = {0, 0};
  pin.b = 0;
  annotation (
    defaultComponentName="node",
    Documentation(info="<html>
<p>Changes no result. It draws and names the node of a <a
href=\"modelica://PFDroop.EMT.Converter\">Converter</a>.</p>
</html>"));
end Node;
