within PFDroop.Reduced;
model Converter "Grid-forming converter as an angle behind a reactance"
  extends Interfaces.PartialConverter;
  parameter Types.PerUnit xCoupling=0 "Coupling reactance, on the converter's rating";
  Interfaces.AnglePin pin "Terminal";
equation
  P = -pin.P*system.SBase;
  controller.P = P/SRated;
  pin.theta = theta - xCoupling*controller.P;
  assert(xCoupling >= 0, "xCoupling must not be negative");
end Converter;
