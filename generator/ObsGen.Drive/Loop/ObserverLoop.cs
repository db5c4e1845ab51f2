namespace ObsGen.Drive.Loop;

/// <summary>
/// A simulated drive with an observer in it. For each sample: step the observer on <see cref="Inputs"/>, then call
/// <see cref="Advance"/> with its outputs. The outputs v_inject, i_inject and busy always act on the drive. A
/// sensorless loop also runs on the angle and speed, or else on the currents, that the observer gives.
/// </summary>
public sealed class ObserverLoop
{
    private readonly DriveSimulator drive;
    private readonly DriveFeed feed;
    private readonly ObserverPorts ports;
    private readonly Handover? handover;
    private readonly bool onEstimatedCurrents;
    private readonly double[] inputs;

    /// <param name="seed">
    /// Seeds the observer with an angle and a speed, when the scenario's start calls for that.
    /// </param>
    public ObserverLoop(Observer observer, Scenario scenario, bool sensorless, Action<double, double> seed)
    {
        Motor = observer.MotorAtOwnRate;
        ports = new ObserverPorts(observer);
        feed = new DriveFeed(observer, DriveFeed.Signals(scenario.Inputs));
        inputs = new double[observer.Inputs.Count];
        onEstimatedCurrents = sensorless && !ports.HasRotor && ports.HasCurrents;
        if (sensorless && ports.HasRotor)
        {
            var bandwidth = scenario.SpeedBandwidth ?? new DriveScale(Motor).SensorlessBandwidth;
            scenario = scenario with { SpeedBandwidth = bandwidth };
            handover = new Handover(Motor, scenario, ports.Injects, seed);
        }

        Scenario = scenario;
        drive = new DriveSimulator(Motor, scenario);
        if (scenario.Start == Start.Seeded)
        {
            seed(Sample.Theta, Sample.Omega);
        }
    }

    public Motor Motor { get; }

    /// <summary>The scenario as it is run: a sensorless loop has a slower speed controller.</summary>
    public Scenario Scenario { get; }

    public long Steps => drive.Steps;

    public bool Running => drive.Running;

    public ref readonly DriveSample Sample => ref drive.Sample;

    /// <summary>The observer's inputs for the present sample. The next sample overwrites them.</summary>
    public ReadOnlySpan<double> Inputs
    {
        get
        {
            feed.Fill(Sample, inputs);
            return inputs;
        }
    }

    /// <summary>False while a sensorless drive is still starting.</summary>
    public bool IsClosed => handover is null || handover.IsClosed;

    /// <summary>When the drive went over to the estimated angle, if it did.</summary>
    public double? ClosedAt => handover?.ClosedAt;

    /// <summary>Whether it gave up waiting for the observer to lock, and went over all the same.</summary>
    public bool ClosedUnlocked => handover is { ClosedUnlocked: true };

    /// <summary>When the rotor fell out of step in the open-loop start, if it did.</summary>
    public double? PulledOutAt => handover?.PulledOutAt;

    /// <summary>What the start is still waiting for, in words. Null once the loop is closed.</summary>
    public string? WhyNotClosed => IsClosed ? null : handover?.WhyNotClosed;

    /// <summary>What <see cref="MisleadsController"/> finds, in words.</summary>
    public string WhatMisleads =>
        ports.HasRotor
            ? $"the angle went more than {(Motor.Flux > 0 ? 90 : 45)} degrees wrong"
            : "the estimated current went wrong by more than the largest current";

    /// <summary>Whether the observer has outputs that a sensorless loop can run on.</summary>
    public static bool CanClose(Observer observer) =>
        new ObserverPorts(observer) is { HasRotor: true } or { HasCurrents: true };

    /// <summary>Whether the observer puts a signal of its own on the motor, and so cannot just watch one.</summary>
    public static bool Injects(Observer observer) => new ObserverPorts(observer).Injects;

    /// <summary>Whether any of the observer's outputs acts on the drive.</summary>
    public static bool Steers(Observer observer) => observer.Outputs.Any(output => Acts(output.Port.Name));

    /// <summary>Whether the observer gives an angle and a speed.</summary>
    public static bool GivesRotor(Observer observer) => new ObserverPorts(observer).HasRotor;

    /// <summary>Whether an output of that name acts on the drive.</summary>
    public static bool Acts(string output) => ObserverPorts.Acting.Contains(output);

    /// <summary>Estimate minus truth for the present sample, in rad.</summary>
    public double AngleError(ReadOnlySpan<double> outputs)
    {
        // A rotor without a magnet is the same after half a turn.
        var difference = ports.Rotor(outputs).Theta - Sample.Theta;
        return Motor.Flux > 0 ? PortableMath.Wrap(difference) : PortableMath.Wrap(2 * difference) / 2;
    }

    /// <summary>Whether the outputs are so wrong that a controller on them makes torque the wrong way.</summary>
    public bool MisleadsController(ReadOnlySpan<double> outputs) =>
        ports.HasRotor
            ? Math.Abs(AngleError(outputs)) >= (Motor.Flux > 0 ? Math.PI / 2 : Math.PI / 4)
            : (ports.Currents(outputs) - Sample.TrueCurrent).Length >= Motor.MaxCurrent;

    /// <summary>Runs the controller on the observer's outputs, and moves on by one period.</summary>
    /// <param name="unlocked">Status bit 2 of the same step.</param>
    public void Advance(ReadOnlySpan<double> outputs, bool unlocked)
    {
        var busy = ports.IsBusy(outputs);
        var feedback = default(Feedback);
        if (handover is not null)
        {
            feedback = handover.Step(Sample, ports.Rotor(outputs), unlocked, busy);
        }
        else if (onEstimatedCurrents)
        {
            feedback = new(Current: ports.Currents(outputs));
        }

        drive.Advance(feedback with { Injection = ports.Injection(outputs), Busy = busy });
    }
}
