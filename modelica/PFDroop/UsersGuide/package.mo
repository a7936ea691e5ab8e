within PFDroop;
package UsersGuide "User's guide"
  extends Icons.Information;
  annotation (
    DocumentationClass=true,
    Documentation(info="<html>
<table border=\"1\" cellspacing=\"0\" cellpadding=\"3\">
<tr><th>Page</th><th>Topic</th></tr>
<tr><td><a href=\"modelica://PFDroop.UsersGuide.GettingStarted\">Getting started</a></td> <td>Run an
example, build a grid, write a controller</td></tr>
<tr><td><a href=\"modelica://PFDroop.UsersGuide.Conventions\">Conventions</a></td> <td>Units, bases,
signs, and our reading of the paper</td></tr>
<tr><td><a href=\"modelica://PFDroop.UsersGuide.SteadyState\">Starting in steady state</a></td>
<td>How to compute start values</td></tr>
<tr><td><a href=\"modelica://PFDroop.UsersGuide.ToolLimits\">Tool limits</a></td> <td>What has been
run, and what to watch for</td></tr>
<tr><td><a href=\"modelica://PFDroop.UsersGuide.References\">References</a></td> <td>Sources of the
controllers and the data</td></tr>
</table>
</html>"));
end UsersGuide;
