using ObsGen.Drive;
using ObsGen.Drive.Loop;
using ObsGen.Drive.Scenarios;
using ObsGen.Files;
using ObsGen.Lab.Scoring;

namespace ObsGen.Lab.Simulation;

/// <summary>Says what a scenario came to on its motor, in a few lines.</summary>
internal static class ScenarioNotes
{
    public static IEnumerable<string> Of(ScenarioFile file, ScenarioPlan plan, bool sensorless)
    {
        var (motor, scenario) = (plan.Motor, plan.Scenario);
        yield return Heading(file);
        yield return Overview(plan, sensorless);

        const string Ideal =
            "The motor, sensors and inverter are ideal. The scenario rough tells observers apart better.";
        foreach (var line in Flaws(scenario).DefaultIfEmpty(Ideal))
        {
            yield return line;
        }

        if (plan.LoadShare < 1)
        {
            var percent = Figures.Plain(100 * plan.LoadShare);
            yield return $"The rotor is light, so it gets {percent} % of the scenario's load. "
                + "If a load is coupled to it, add that inertia in the motor file.";
        }

        if (motor.KnownInertia is null && !scenario.ImposedSpeed)
        {
            var inertia = Figures.Plain(new DriveScale(motor).Inertia);
            yield return $"The motor file has no inertia, so {inertia} kg m^2 is assumed.";
        }
    }

    public static string Heading(ScenarioFile file)
    {
        var description = file.Description.ReplaceLineEndings(" ").TrimEnd('.');
        return $"Scenario {Spelling.Excerpt(file.Name)}{(description.Length > 0 ? ": " : "")}{description}.";
    }

    public static IEnumerable<string> Flaws(Scenario scenario) =>
        [
            .. Sentence("Disturbances", Disturbances(scenario.Disturbances)),
            .. Sentence("The simulated motor differs from the motor file", Differences(scenario)),
            .. Sentence("Faults", Faults(scenario.Faults)),
        ];

    /// <summary>Names the voltages that an observer may have meant for the motor, and that never reach it.</summary>
    public static IEnumerable<string> OnOutputs(Observer observer)
    {
        List<string> idle =
        [
            .. observer
                .Outputs.Select(output => output.Port)
                .Where(port => port.Unit == Unit.Volt || port.Name.Contains("inj", StringComparison.OrdinalIgnoreCase))
                .Select(port => port.Name)
                .Where(name => !ObserverLoop.Acts(name) && DriveFeed.Truth(name) is null),
        ];
        if (idle.Count > 0)
        {
            yield return $"{observer.Name}: nothing applies {string.Join(", ", idle)} to the simulated motor. "
                + "Only outputs named v_inject (on the d axis of theta), i_inject and busy act on it.";
        }
    }

    private static string Overview(ScenarioPlan plan, bool sensorless)
    {
        var (motor, scenario) = (plan.Motor, plan.Scenario);
        var length = $"{Figures.Plain(scenario.Duration)} s at {Figures.Plain(motor.SampleRate / 1000)} kHz";
        var rpm = scenario.Speed.Peak / motor.PolePairs * 60 / Math.Tau;
        var speed = $"{Figures.Plain(scenario.Speed.Peak)} rad/s ({Figures.Plain(rpm)} rpm)";
        var load = scenario.Load.Peak > 0 ? $" and {Figures.Plain(scenario.Load.Peak)} N m" : "";
        var feedback = sensorless ? "each observer's estimate" : "an encoder";
        return $"Motor {Spelling.Excerpt(motor.Name)}: {length}, up to {speed}{load}, "
            + $"with the loop closed on {feedback}.";
    }

    private static IEnumerable<string> Disturbances(Disturbances disturbances) =>
        Unusual(
            0,
            ("current noise {0} A", disturbances.CurrentNoise),
            ("voltage noise {0} V", disturbances.VoltageNoise),
            ("ADC step {0} A", disturbances.AdcStep),
            ("current offset {0} A", disturbances.CurrentOffset),
            ("dead time {0} us", 1e6 * disturbances.DeadTime),
            ("delay {0} samples", disturbances.Delay),
            ("bus ripple {0} %", 100 * disturbances.BusRipple)
        );

    private static IEnumerable<string> Differences(Scenario scenario)
    {
        var plant = scenario.Detuning;
        var factors = Unusual(
            1,
            ("resistance x{0}", plant.Resistance),
            ("Ld x{0}", plant.InductanceD),
            ("Lq x{0}", plant.InductanceQ),
            ("flux x{0}", plant.Flux),
            ("inertia x{0}", plant.Inertia)
        );
        var effects = Unusual(
            0,
            ("saturation {0} %", 100 * plant.Saturation),
            ("fifth harmonic {0} %", 100 * plant.FifthHarmonic),
            ("seventh harmonic {0} %", 100 * plant.SeventhHarmonic),
            ("a winding whose temperature changes by {0} K", scenario.Heating?.Peak ?? 0)
        );
        return factors.Concat(effects);
    }

    private static IEnumerable<string> Faults(Faults faults)
    {
        if (faults.BlockedAt is { } blocked)
        {
            yield return $"the rotor jams at {Figures.Plain(blocked)} s";
        }

        if (faults.OpenAt is { } open)
        {
            yield return $"{faults.Opening} at {Figures.Plain(open)} s";
        }

        if (faults.CoastAt is { } coast)
        {
            yield return $"the PWM goes off at {Figures.Plain(coast)} s";
        }

        if (faults.ClearedAt is { } cleared)
        {
            yield return $"all is well again at {Figures.Plain(cleared)} s";
        }
    }

    private static string[] Sentence(string lead, IEnumerable<string> items) =>
        string.Join(", ", items) is { Length: > 0 } list ? [$"{lead}: {list}."] : [];

    private static IEnumerable<string> Unusual(double usual, params (string Text, double Value)[] items) =>
        items
            .Where(item => item.Value != usual)
            .Select(item => item.Text.Replace("{0}", Figures.Plain(item.Value), StringComparison.Ordinal));
}
