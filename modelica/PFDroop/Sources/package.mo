within PFDroop;
package Sources "Signal sources"
  extends Icons.SourcesPackage;
  annotation (
    Documentation(info="<html>
<p>Steps and ramps, so that a model needs no other library. A signal takes the unit of the input
that it feeds.</p>
</html>"));
end Sources;
