namespace ObsGen.Specs.Identify;

/// <summary>Back-EMF over speed is the flux, if the rotor has turned with the frame.</summary>
internal sealed class FitFlux(Rig rig, Findings found, Read read, TurningCurrent turning) : Stage(new("Fit the flux"))
{
    public override void Step()
    {
        var (emf, size, current) = (read.Emf.Previous, read.EmfSize.Previous, read.Current.Previous);
        var (d, q) = (found.InductanceD.Previous, found.InductanceQ.Previous);
        var activeFlux = rig.Let("active_flux", Expr.Min(size / Expr.Max(read.Speed.Previous, 0.002), 8));

        // The back-EMF of a rotor that slips turns in the frame. At rest, only errors of the model are left of it.
        var axisQ = rig.Let("q_axis", emf.Heading());
        var isSteady = emf.Dot(axisQ) > 0.95 * size & emf.Y > 0.4 * size;
        var isClear = size > 4 * turning.Floor.Previous & activeFlux > 0.3 * rig.FullStep * q * turning.Wanted.Previous;
        var hasKeptItsSpeed = Expr.Abs(read.EmfTrend.Previous) < 0.1 * size;
        rig.FailIf(!(isSteady & isClear & hasKeptItsSpeed), Failure.Blocked);

        var currentD = current.Cross(axisQ);
        var flux = rig.Let("magnet_flux", activeFlux + rig.FullStep * (q - d) * currentD);
        rig.FailIf(flux > Findings.MostFlux | flux <= 0, Failure.Implausible);
        rig.When(!rig.HasFailed, () => found.Flux.Put(flux));
    }
}
