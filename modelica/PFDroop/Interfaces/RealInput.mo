within PFDroop.Interfaces;
connector RealInput = input Real "Signal input";
