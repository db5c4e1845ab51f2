namespace ObsGen.Specs;

/// <summary>What a motor's flux should be at a current, and what it would show of an error in the angle.</summary>
/// <param name="Flux">The stator flux psi(i), in the rotor's frame.</param>
/// <param name="Direction">
/// That of the auxiliary flux a = J psi(i) - L(i) J i, where J turns by a right angle and L holds the slopes of psi. It
/// is how far the true flux is from the expected one for each radian that the rotor is ahead of the estimate.
/// </param>
/// <param name="Size">The length of a, and at least <see cref="FluxModel.Faint"/>.</param>
internal sealed record ExpectedFlux(Vec2 Flux, Vec2 Direction, Expr Size);

/// <summary>The motor's flux map as tables on one even grid, or its constant inductances if it has no map.</summary>
internal sealed class FluxModel
{
    private const int UsualPointsD = 25;
    private const int UsualPointsQ = 17;
    private const int MostPoints = 101;

    // Of max_current: the tables' reach, which leaves room for a current that overshoots.
    private const double Reach = 1.25;

    private readonly Observer observer;
    private readonly Motor motor;
    private readonly double[] currentsD = [];
    private readonly double[] currentsQ = [];

    public FluxModel(Observer observer)
    {
        (this.observer, motor) = (observer, observer.Motor);
        var current = motor.MaxCurrent;
        if (motor.HasFluxMap)
        {
            currentsD = Grid("points_d", UsualPointsD, -Reach * current);
            currentsQ = Grid("points_q", UsualPointsQ, 0);
            var map = motor.FluxMap;
            Magnet = map.At(0, 0).D;
            Largest = Math.Max(map.At(current, 0).D, map.At(0, current).Q) + Magnet.Largest;
            Usual = Magnet.IsZero ? Length(AuxiliaryAt(current / 2, current / 2)) : Magnet;
        }
        else
        {
            var tuned = motor.Tuned;
            Magnet = tuned.Flux;
            Largest = (Magnet + Expr.Max(tuned.InductanceD, tuned.InductanceQ) * current).Largest;
            Usual = Magnet.IsZero ? Expr.Abs(FluxObserver.Saliency(motor)) * current / 2 : Magnet;
        }
    }

    /// <summary>The flux at zero current.</summary>
    public Expr Magnet { get; }

    /// <summary>A bound on the flux within the drive's current limit.</summary>
    public double Largest { get; }

    /// <summary>The length of the auxiliary flux in ordinary running. Zero if the rotor does not show at all.</summary>
    public Expr Usual { get; }

    /// <summary>With a shorter auxiliary flux, the rotor hardly shows.</summary>
    public Expr Faint => Usual / 5;

    /// <param name="current">In the rotor's frame.</param>
    public ExpectedFlux At(Vec2 current)
    {
        if (!motor.HasFluxMap)
        {
            var (tuned, saliency) = (motor.Tuned, FluxObserver.Saliency(motor));
            var auxiliary = observer.Let("a", new Vec2(saliency * current.Y, Magnet + saliency * current.X));
            var size = saliency.IsZero ? Magnet : observer.Let("a_size", Expr.Max(auxiliary.Length, Faint));
            return new(
                new(Magnet + tuned.InductanceD * current.X, tuned.InductanceQ * current.Y),
                saliency.IsZero ? new(0, 1) : auxiliary / size,
                size
            );
        }

        // The tables hold only positive q currents. The other half is their mirror image.
        var sizeQ = observer.Let("i_q_size", Expr.Abs(current.Y));
        Expr Odd(Expr value) => Expr.Select(current.Y < 0, -value, value);
        Expr Table(Func<double, double, double> at) =>
            Expr.Table(
                current.X,
                sizeQ,
                currentsD,
                currentsQ,
                [.. currentsD.Select(d => Array.ConvertAll(currentsQ, q => at(d, q)))]
            );

        double SizeAt(double d, double q) => Math.Max(Length(AuxiliaryAt(d, q)), Faint.Nominal);

        var map = motor.FluxMap;
        return new(
            new(Table((d, q) => map.At(d, q).D), Odd(Table((d, q) => map.At(d, q).Q))),
            new(
                Odd(Table((d, q) => AuxiliaryAt(d, q).D / SizeAt(d, q))),
                Table((d, q) => AuxiliaryAt(d, q).Q / SizeAt(d, q))
            ),
            observer.Let("a_size", Table(SizeAt))
        );
    }

    private static double Length((double D, double Q) flux) => Math.Sqrt(flux.D * flux.D + flux.Q * flux.Q);

    // L J i is the flux's change as the current turns. A difference over some degrees smooths a measured map.
    private (double D, double Q) AuxiliaryAt(double d, double q)
    {
        const double Turn = 0.05;
        var map = motor.FluxMap;
        var flux = map.At(d, q);
        var ahead = map.At(d - Turn * q, q + Turn * d);
        var behind = map.At(d + Turn * q, q - Turn * d);
        return (-flux.Q - (ahead.D - behind.D) / (2 * Turn), flux.D - (ahead.Q - behind.Q) / (2 * Turn));
    }

    private double[] Grid(string setting, int usual, double from)
    {
        var settings = observer.Settings;
        var count = settings.Number(setting, usual, "Points of the flux tables along this axis");
        settings.Require(
            setting,
            double.IsInteger(count) && count is >= 3 and <= MostPoints,
            $"it is a whole number from 3 to {MostPoints}."
        );
        var step = (Reach * motor.MaxCurrent - from) / (count - 1);
        return [.. Enumerable.Range(0, (int)count).Select(point => from + point * step)];
    }
}
