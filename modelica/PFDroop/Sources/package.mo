within PFDroop;
package Sources "Signal sources"
end Sources;
