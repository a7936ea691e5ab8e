within PFDroop;
package Examples "Grids that run as they are, from their steady state"
end Examples;
