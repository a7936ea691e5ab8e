within;
package PFDroop "Power-limiting droop control for grid-forming converters"
  annotation (version="0.1.0");
end PFDroop;
