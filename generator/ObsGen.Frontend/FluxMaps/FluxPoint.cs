namespace ObsGen.Frontend.FluxMaps;

/// <summary>One row of a flux map, in A and Wb.</summary>
internal sealed record FluxPoint(double CurrentD, double CurrentQ, double FluxD, double FluxQ, int Line);
