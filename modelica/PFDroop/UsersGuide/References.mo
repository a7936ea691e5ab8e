within PFDroop.UsersGuide;
class References "References"
  extends Icons.Information;
  annotation (
    DocumentationClass=true,
    Documentation(info="<html>
<ul>
<li>A. Iraniparast and D. Gro&szlig;, <em>Stability and convergence of multi-converter systems using
projection-free power-limiting droop control</em>. The source of
<a href=\"modelica://PFDroop.Controls.ProjectionFree\">ProjectionFree</a>,
<a href=\"modelica://PFDroop.Controls.ProjectionBased\">ProjectionBased</a> and the converters of
<a href=\"modelica://PFDroop.Examples.IEEE9\">IEEE9</a>; &quot;the paper&quot; on these pages.</li>
<li>Sandia National Laboratories, <em>PSTess</em>, file <code>pstess/gfma.m</code>. The structure of
the limiters of <a href=\"modelica://PFDroop.Controls.REGFM_A1\">REGFM_A1</a>.</li>
<li><em>MATPOWER</em>, file <code>data/case9.m</code>. It lists the bus numbers and reactances that
<a href=\"modelica://PFDroop.Examples.IEEE9\">IEEE9</a> uses.</li>
<li>A. Tayyebi et al. (2020), model files at <code>github.com/ATayebi/GridFormingConverters</code>.
The filter, loop gains and transformers of
<a href=\"modelica://PFDroop.Examples.IEEE9EMT\">IEEE9EMT</a>.</li>
</ul>
</html>"));
end References;
