within PFDroop.Reduced;
model Load "Constant load"
  outer PFDroop.System system "Base values and angle reference";
  parameter Types.ActivePower P "Active power drawn";
  Interfaces.AnglePin pin "Terminal";
equation
  pin.P = P/system.SBase;
end Load;
