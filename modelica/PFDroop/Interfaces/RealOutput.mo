within PFDroop.Interfaces;
connector RealOutput = output Real "Signal output";
