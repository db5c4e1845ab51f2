namespace ObsGen.Specs;

/// <summary>Decides whether the back-EMF has borne the estimated angle out for the last half turn.</summary>
internal sealed class EmfCheck(Observer observer, BackEmf emf, Expr magnetFlux)
{
    // The tangent of the largest error that passes: 27 degrees.
    private const double Tolerance = 0.5;
    private const double AmpleTravel = 4;
    private const double AssumedDeadTime = 1e-6;

    private readonly State travel = observer.State("monitor_travel", Unit.Radian, 16 * Math.PI);

    public Condition HasAgreedForHalfATurn => travel.Value >= Math.PI;

    /// <summary>The sums change slowly, so they need not be judged in every step.</summary>
    private int StepsPerVerdict => Math.Max((emf.Samples < 16 ? 2 : 4) / emf.Stride, 1);

    /// <summary>What a magnet makes that moves as the estimate does.</summary>
    private Expr Expected => observer.Let("emf_expected", emf.Scaled(magnetFlux * emf.Turn));

    /// <summary>
    /// The test when the errors are unknown. At a stall, a hot winding or the dead time looks exactly like a rotor that
    /// turns slowly. So the back-EMF must also be more than they could make.
    /// </summary>
    /// <param name="current">The current's size.</param>
    public void JudgeWithDoubt(Expr current)
    {
        observer.Stage("Monitor: does the back-EMF bear the angle out?");
        var doubt = observer.Let("emf_doubt", emf.Scaled(observer.Let("doubt", Doubt(current))));
        var agrees = emf.Along > doubt & emf.Along > Expected / 2 & emf.Across < Tolerance * emf.Along;

        // While the motor brakes, those errors take away from the back-EMF, and cannot feign it.
        var agreesIfBraking = Expected > doubt & emf.Along > Expected / 4 & emf.Across < Tolerance * Expected;
        var further = Further();
        var ifBraking = observer.Let("travel_if_braking", Expr.Select(emf.IsBraking, further, 0));
        var otherwise = observer.Let("travel_if_weak", Expr.Select(agreesIfBraking, ifBraking, 0));
        WhenDue(Expr.Select(agrees, further, otherwise));
    }

    /// <summary>The test for an observer that has learnt its errors: the back-EMF's size must fit too.</summary>
    public void Judge(Condition fastEnough)
    {
        observer.Stage("Monitor: does the back-EMF bear the angle out?");
        var miss = observer.Let("emf_miss", Expr.Max(emf.Across, Expr.Abs(emf.Along - Expected)));
        WhenDue(Expr.Select(fastEnough & miss < Tolerance * Expected, Further(), 0));
    }

    public void Grant() => travel.Value = AmpleTravel;

    public void Reset() => travel.Value = 0;

    private Expr Further()
    {
        var sinceLastVerdict = StepsPerVerdict / emf.Steps * emf.Turn;
        return observer.Let("travel_further", Expr.Min(travel.Value + sinceLastVerdict, AmpleTravel));
    }

    private void WhenDue(Expr newTravel)
    {
        observer.Let("travel_agreed", newTravel);
        observer.Every(StepsPerVerdict, () => travel.Value = newTravel, "monitor_clock");
        observer.Let("travel_judged", travel.Value);
    }

    // The flux that errors of resistance and voltage could add to the sums.
    private Expr Doubt(Expr current)
    {
        var (motor, settings) = (observer.Motor, observer.Settings);
        var share = settings.Number("resistance_error", 0.5, "For the monitor: how wrong R may be, as a share of it");
        settings.Require("resistance_error", share is >= 0 and <= 2, "it is a share of R. Keep it from 0 to 2.");

        // Each leg loses the dead time's share of the bus, and together they make a vector 4/3 as long.
        var deadShare = 4.0 / 3 * Math.Sqrt(3) * AssumedDeadTime / observer.Period.Smallest;
        var volts = settings.Number(
            "voltage_error",
            Math.Min(0.01 + deadShare, 0.1) * motor.MaxVoltage,
            "For the monitor: how wrong the voltage may be, as from dead time",
            Unit.Volt
        );
        settings.Require(
            "voltage_error",
            volts >= 0 && volts <= motor.MaxVoltage,
            $"keep it from 0 to max_voltage, {motor.MaxVoltage:G4} V."
        );

        var seconds = emf.Samples * observer.Period;
        return share * motor.Tuned.Resistance * seconds * current + volts * seconds;
    }
}
