within PFDroop.Reduced;
model VariableLoad "Load that follows a signal"
  outer PFDroop.System system "Base values and angle reference";
  Interfaces.RealInput P(unit="MW") "Active power drawn";
  Interfaces.AnglePin pin "Terminal";
equation
  pin.P = P/system.SBase;
end VariableLoad;
