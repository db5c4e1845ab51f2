namespace ObsGen.Specs;

/// <summary>The check for an observer that finds the rotor by its magnet.</summary>
public static class Magnet
{
    /// <summary>Refuses a motor without flux. Call it first, since limits and gains are scaled by the flux.</summary>
    public static void Require(Observer observer) =>
        observer.Require(
            observer.Motor.Tuned.Flux.Smallest > 0,
            109,
            "this observer finds the rotor by its magnet, and the motor's `flux` is 0. "
                + "Give the flux. For a reluctance motor use `flux_map`, and for any other machine write a --spec."
        );
}
