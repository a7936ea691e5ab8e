within PFDroop.Icons;
partial model Bus "Icon of a bus"
  annotation (
    Icon(graphics={
      Rectangle(extent={{-10,-100},{10,100}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid),
      Text(extent={{-150,108},{150,144}}, textString="%name", textColor={45,55,72})}),
    Documentation(info="<html>
<p>An upright bar under the name. The pin goes at {0, 0}.</p>
</html>"));
end Bus;
