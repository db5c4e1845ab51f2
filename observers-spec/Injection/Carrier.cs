namespace ObsGen.Specs;

/// <summary>
/// A square wave at half the sample rate on the estimated d axis, and the motor's answer to it. The answer is read
/// against the voltage that was really applied, so the drive's delay needs no bookkeeping.
/// </summary>
internal sealed class Carrier
{
    // From peak to peak, as shares of the largest current.
    private const double UsualRipple = 0.1;
    private const double MostRipple = 0.3;

    // As shares of the largest voltage. The angle shows in 1 - Ld/Lq of the carrier, so a very salient motor needs
    // less, and its large Lq needs the rest.
    private const double MostShareOfVoltage = 0.5;
    private const double AmpleEcho = 0.25;

    // Three times what a microsecond of dead time costs a leg, in seconds of the largest phase voltage.
    private const double AboveDeadTime = 5.2e-6;

    private readonly Observer observer;
    private readonly FluxIncrement drive;
    private readonly Expr amplitude;
    private readonly State isPositive;
    private readonly State2 lastVoltage;
    private readonly State2 lastMovement;

    public Carrier(Observer observer, FluxIncrement drive)
    {
        var (motor, settings) = (observer.Motor, observer.Settings);
        this.observer = observer;
        this.drive = drive;
        Ratio = motor.Tuned.InductanceQ / motor.Tuned.InductanceD;

        var fullFlux = motor.MaxCurrent * motor.Tuned.InductanceD;
        var voltSeconds = Expr.Clamp(AboveDeadTime * motor.MaxVoltage, UsualRipple * fullFlux, MostRipple * fullFlux);
        var share = Expr.Min(AmpleEcho / (1 - 1 / Ratio), MostShareOfVoltage);
        var usual = Expr.Min(voltSeconds / observer.Period, share * motor.MaxVoltage);
        amplitude = settings.Gain("carrier_voltage", usual, "Amplitude of the square wave", Unit.Volt);
        var ripple = amplitude * observer.Period / fullFlux;
        Clarity = Expr.Clamp(ripple / UsualRipple, 1.0 / 3, 1);
        settings.Require(
            "carrier_voltage",
            amplitude.Largest <= 0.8 * motor.MaxVoltage,
            $"the current loop needs voltage too. Keep it at most {0.8 * motor.MaxVoltage:G4} V."
        );
        settings.Require(
            "carrier_voltage",
            ripple.Smallest >= 0.002 && ripple.Largest <= 1,
            $"its ripple would be {ripple.Smallest:P1} to {ripple.Largest:P1} of max_current. "
                + "Keep it from 0.2 to 100 %."
        );

        var largestMovement = 2 * observer.Period.Largest * motor.MaxVoltage * Ratio.Largest;
        isPositive = observer.Flag("carrier_is_positive");
        lastVoltage = observer.State2("last_v", Unit.Volt, motor.MaxVoltage);
        lastMovement = observer.State2("last_movement", Unit.Weber, largestMovement);
        isPositive.Value = 1 - isPositive.Value;
        lastVoltage.Value = drive.Voltage;
        lastMovement.Value = drive.Value;
    }

    /// <summary>Lq/Ld.</summary>
    public Expr Ratio { get; }

    /// <summary>How well the ripple stands out from the noise: 1 if usual, less on a large inductance.</summary>
    public Expr Clarity { get; }

    /// <summary>The change of voltage since the last period. The carrier alone makes it a unit vector.</summary>
    public Vec2 Swing => (drive.Voltage - lastVoltage.Previous) / (2 * amplitude);

    /// <summary>
    /// What Lq leaves unexplained of that swing, on the same scale. It lies along the true d axis, and is 1 - Lq/Ld
    /// times the swing along that axis.
    /// </summary>
    public Vec2 Echo => (drive.Value - lastMovement.Previous) / (2 * amplitude * observer.Period);

    /// <summary>How far the active flux moves in a period, without the carrier: the mean of the last two.</summary>
    public Vec2 MeanMovement => (drive.Value + lastMovement.Previous) / 2;

    /// <summary>The voltage to add on the d axis, at a share of the full amplitude.</summary>
    public Expr Voltage(Expr share) => Expr.Select(isPositive.IsSet, share, -share) * amplitude;

    /// <summary>Demodulates this step's echo about an estimated d axis.</summary>
    /// <param name="axis">A unit vector.</param>
    /// <param name="turnedByLoad">How far the load current has turned the magnetic axis ahead of the true one.</param>
    public Reading Read(Vec2 axis, Expr turnedByLoad)
    {
        var swing = observer.Let("swing_d", Swing.Dot(axis));
        var sign = observer.Let("swing_sign", Expr.Clamp(swing, -1, 1));
        var angleError = axis.Cross(Echo) * sign / (1 - Ratio) - turnedByLoad;
        var admittance = (swing - Echo.Dot(axis)) * sign / Ratio;
        return new(
            observer.Let("axis_error", Expr.Clamp(angleError, -1, 1)),
            observer.Let("admittance", Expr.Clamp(admittance, -4, 4))
        );
    }
}

/// <summary>One noisy sample of what the carrier shows.</summary>
/// <param name="AngleError">sin(2 e)/2, where e is how far the true d axis is ahead of the estimate.</param>
/// <param name="Admittance">The current's swing along d, as a share of what the motor file's Ld lets through.</param>
internal sealed record Reading(Expr AngleError, Expr Admittance);
