namespace ObsGen.Specs;

/// <summary>
/// The measured back-EMF in the estimated rotor's frame, and the estimated angle's own motion. Both are fading sums
/// over the same few steps, so neither lags the other, and the observer's speed output plays no part. Every flux here
/// is times the length of the axis.
/// </summary>
internal sealed class BackEmf
{
    private const double LongestMemory = 2.5e-3;
    private const double ClearCurrent = 0.05;
    private const int MostSteps = 1024;

    private readonly Observer observer;
    private readonly RotorAxis axis;
    private readonly SamplePeriod period;
    private readonly Vec2 fresh;
    private readonly Vec2 nextSum;
    private readonly Expr nextTurn;
    private readonly State2 sum;
    private readonly State turn;

    public BackEmf(Observer observer, SamplePeriod period, RotorAxis axis, Expr turned, Expr magnetFlux)
    {
        (this.observer, this.period, this.axis) = (observer, period, axis);
        Steps = StepsRemembered();
        var largest = LargestSum(axis.UsualLength);
        sum = new(
            observer.State("monitor_emf_d", axis.Unit, largest),
            observer.State("monitor_emf_q", axis.Unit, largest)
        );
        turn = observer.State("monitor_turn", Unit.Radian, Steps * Math.PI / 2);

        observer.Stage("Monitor: the back-EMF in the estimated frame");
        var known = axis.ModelledFlux is null ? SaliencyShare(turned) : new(0, -magnetFlux * turned);
        fresh = observer.Let("emf", axis.Resolve(period.Increment) - known);
        var decay = 1 - 1 / Steps;
        nextSum = observer.Let("emf_sum", decay * sum.Value + fresh);
        nextTurn = observer.Let("turn_sum", decay * turn.Value + turned);
        Turn = observer.Let("turn_size", Expr.Abs(nextTurn));
        Across = observer.Let("emf_across", Expr.Abs(nextSum.X));
        Along = observer.Let("emf_along", Forwards(nextSum.Y));
        observer.Residual(RelativeResidual());
    }

    /// <summary>How many of the monitor's steps the sums remember.</summary>
    public double Steps { get; }

    /// <summary>The samples in one of the monitor's steps.</summary>
    public int Stride => period.Stride;

    /// <summary>How many samples the sums remember.</summary>
    public double Samples => Steps * Stride;

    /// <summary>How far the angle has turned in that time, either way.</summary>
    public Expr Turn { get; }

    /// <summary>The size of the part along d, which a right angle leaves at zero.</summary>
    public Expr Across { get; }

    /// <summary>The part along q, counted in the direction of motion. The mirror image makes it negative.</summary>
    public Expr Along { get; }

    /// <summary>A bound on such a sum in Wb.</summary>
    public double Largest => LargestSum(1);

    /// <summary>Whether a clear current opposes the motion.</summary>
    public Condition IsBraking =>
        observer.Let("i_forwards", Forwards(ScaledCurrentQ)) < -Scaled(ClearCurrent * observer.Motor.MaxCurrent);

    /// <summary>The current along the estimated q axis.</summary>
    public Expr CurrentQ => axis.InSi(ScaledCurrentQ);

    private Expr ScaledCurrentQ => observer.Let("i_along_q", axis.Vector.Cross(period.CurrentAfter));

    /// <summary>A bound on the change of flux over so many samples.</summary>
    public static Expr LargestChange(Observer observer, int samples)
    {
        var (motor, tuned) = (observer.Motor, observer.Motor.Tuned);
        var driven = observer.Period * (motor.MaxVoltage + tuned.Resistance * motor.MaxCurrent);
        var stored = Expr.Max(tuned.InductanceD, tuned.InductanceQ) * motor.MaxCurrent;
        return 4 * (samples * driven + stored);
    }

    /// <summary>A value in SI units, on the scale of those that are resolved along the axis.</summary>
    public Expr Scaled(Expr value) => value * axis.Length;

    /// <summary>Whether this step's change of flux is further than so many Wb from the recent ones.</summary>
    public Condition JumpedBy(Expr flux)
    {
        var jump = observer.Let("emf_jump", fresh - nextSum / Steps);
        return observer.Let("emf_jump_size", Expr.Abs(jump.X) + Expr.Abs(jump.Y)) > Scaled(flux);
    }

    /// <summary>What this step's change along q would be in Wb, had it been measured as another increment.</summary>
    public Expr FreshAlongQ(Vec2 increment) =>
        observer.Let("emf_plain", axis.InSi(fresh.Y + axis.Vector.Cross(increment - period.Increment)));

    /// <summary>Keeps this step's motion for the steps to come.</summary>
    public void RememberTurn() => turn.Value = nextTurn;

    /// <summary>Keeps this step's measurement for the steps to come.</summary>
    public void Remember() => sum.Value = nextSum;

    /// <summary>Takes the back-EMF to have been just what a magnet makes that moves as the estimate does.</summary>
    public void AssumeAgreement(Expr magnetFlux) => sum.Value = new(0, Scaled(magnetFlux * turn.Value));

    public void Reset()
    {
        sum.Value = Vec2.Zero;
        turn.Value = 0;
    }

    /// <summary>A value along q, counted in the direction of motion.</summary>
    public Expr Forwards(Expr value) => Expr.Select(nextTurn < 0, -value, value);

    // The active flux is psi + (Ld - Lq) i_d, so it grows with i_d, and the extra length turns with the rotor.
    private Vec2 SaliencyShare(Expr turned)
    {
        var mean = observer.Let("i_sum_in_frame", axis.Resolve(period.CurrentBefore + period.CurrentAfter)) / 2;
        var alongAxis = axis.Vector.Dot(period.CurrentAfter - period.CurrentBefore);
        var changeOfD = observer.Let("i_d_change", alongAxis + turned * mean.Y);
        return FluxObserver.Saliency(observer.Motor) * new Vec2(changeOfD, turned * mean.X);
    }

    // The distance from the back-EMF that the motor's flux and the motion would make, over that one's size.
    private Expr RelativeResidual()
    {
        var perRadian = (axis.ModelledFlux ?? observer.Motor.Tuned.Flux) * axis.UsualLength;
        var slowest = 0.01 * observer.Motor.MaxSpeed * observer.Period * Samples;
        var miss = new Vec2(sum.X.Previous, (sum.Y.Previous - perRadian * turn.Previous) / axis.PowerOfFlux);
        return miss.Length / (perRadian * Expr.Max(Expr.Abs(turn.Previous), slowest));
    }

    // Long enough to average the noise of di/dt, and short enough to tell of a fault within milliseconds.
    private double StepsRemembered()
    {
        var seconds = Math.Min(4 / observer.Motor.MaxSpeed, LongestMemory);
        var steps = 4.0;
        while (2 * steps * Stride * observer.Period.Nominal <= seconds && steps < MostSteps)
        {
            steps *= 2;
        }

        return steps;
    }

    // A fault must not saturate the monitor: that would count towards the code's own restart.
    private double LargestSum(Expr scale) => (scale * Steps * LargestChange(observer, Stride)).Largest;
}
