within PFDroop.Icons;
partial package Package "Icon of a package"
  annotation (
    Icon(graphics={
      Polygon(points={{-96,-90},{-96,96},{-30,96},{-14,76},{96,76},{96,-90}},
        lineColor={0,112,120}, fillColor={226,242,243}, fillPattern=FillPattern.Solid)}),
    Documentation(info="<html>
<p>A folder, with room for a symbol.</p>
</html>"));
end Package;
