within PFDroop;
package Interfaces "Connectors and partial classes"
end Interfaces;
