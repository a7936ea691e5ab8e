within PFDroop.Interfaces;
connector AnglePin "Bus of the reduced network"
  Types.Angle theta "Voltage angle from the system's reference";
  flow Types.PerUnit P "Active power into the component, on the system base";
end AnglePin;
