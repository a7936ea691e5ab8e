within PFDroop.Interfaces;
connector DqPin "Bus of the balanced three-phase network"
  Types.PerUnit v[2] "Voltage's d and q parts in the system's frame";
  flow Types.PerUnit i[2] "Current into the component, on the system base";
  Types.PerUnit bBus "Susceptance of all the capacitance that the bus holds for others";
  flow Types.PerUnit b "Susceptance that the component hands to the bus";
  annotation (
    defaultComponentName="pin",
    Icon(graphics={
      Polygon(points={{-100,0},{0,100},{100,0},{0,-100}}, lineColor={0,112,120},
        fillColor={0,112,120}, fillPattern=FillPattern.Solid)}),
    Diagram(graphics={
      Polygon(points={{-50,0},{0,50},{50,0},{0,-50}}, lineColor={0,112,120},
        fillColor={0,112,120}, fillPattern=FillPattern.Solid),
      Text(extent={{-150,60},{150,120}}, textString="%name", textColor={0,112,120})}),
    Documentation(info="<html>
<p>Capacitors in parallel would need index reduction. A line therefore hands its capacitance to the
bus through <code>b</code>, and the one component that holds the bus's voltage as a state takes the sum: a <a
href=\"modelica://PFDroop.EMT.Bus\">Bus</a> or a <a
href=\"modelica://PFDroop.EMT.Converter\">Converter</a>.</p>
</html>"));
end DqPin;
