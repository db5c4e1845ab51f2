using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Drive.Loop;

namespace ObsGen.Runs;

/// <summary>
/// The runs of a module that drives the motor. One that reads the motor's values gets that motor, hot and cold. Any
/// other gets a spread of motors for the drive's ratings. Both then meet the faults.
/// </summary>
internal sealed class DrivenEnvelope(Observer module, int seed)
{
    // The length of a run that does not end by itself.
    private const double UsualSeconds = 1;
    private const int FewestSteps = 2000;
    private const int MostSteps = 1_000_000;

    private readonly Motor drive = module.MotorAtOwnRate;
    private readonly SeededRandom random = new(seed);
    private readonly ExtraInputs extras = new(module);
    private readonly RealMachine inDouble = new(module);
    private bool waitsForDone = DrivenMotor.Ends(module);

    private Motor Usual => module.ReadsMotor ? drive : LikelyMotors.Usual(drive);

    public IEnumerable<Stimulus> Runs()
    {
        var first = Healthy(Usual, new(Saturation: 0.15));
        yield return first;

        // A module that does not end on a good motor would make every run as long as can be.
        waitsForDone &= first.EndsInResult;
        foreach (var run in Others().Concat(Faults()))
        {
            yield return run;
        }
    }

    private IEnumerable<Stimulus> Others()
    {
        if (module.ReadsMotor)
        {
            yield return Healthy(drive with { Name = "a hot motor" }, new(1.5, 0.75, 0.75, 0.8, Saturation: 0.3));
            yield return Healthy(drive with { Name = "a cold motor" }, new(0.6, 1.3, 1.3, 1.2));
            yield break;
        }

        foreach (var motor in LikelyMotors.Unusual(drive))
        {
            yield return Healthy(motor, new(Saturation: random.Uniform(0, 0.2)));
        }
    }

    private IEnumerable<Stimulus> Faults()
    {
        Stimulus Fault(string name, Scenario scenario, Func<Phasor, Phasor>? sensors = null) =>
            Record(name, Usual, scenario, isFault: true, sensors);
        Scenario Turned(double share) => Ordinary() with { ImposedSpeed = true, Speed = share * drive.MaxSpeed };
        Scenario Open(OpenPhases phases) =>
            Ordinary() with
            {
                Faults = new() { OpenAt = 0, OpenPhases = phases },
            };

        yield return Fault("no motor", Open(OpenPhases.All));
        yield return Fault("an open phase", Open(OpenPhases.B));
        yield return Fault("a blocked rotor", Ordinary() with { Faults = new() { BlockedAt = 0 } });
        yield return Fault("a spinning rotor", Turned(0.6));
        yield return Fault("a rotor that is turned slowly", Turned(0.003));
        yield return Fault("swapped sensors", Ordinary(), i => Phasor.FromPhases(i.Phase(1), i.Phase(0), i.Phase(2)));
        yield return Fault("negated sensors", Ordinary(), current => -1 * current);
        foreach (var load in LikelyMotors.Unfit(drive))
        {
            // Any dead time would hide a winding that is so fast.
            var scenario = Ordinary();
            scenario = scenario with { Disturbances = scenario.Disturbances with { DeadTime = 0 } };
            yield return Record(load.Name, load, scenario with { Faults = new() { BlockedAt = 0 } }, isFault: true);
        }

        if (!DriveFeed.Supports(module))
        {
            yield return Fault(
                "inputs that wander",
                Ordinary() with
                {
                    Inputs = extras.Wandering(UsualSeconds, random),
                }
            );
        }
    }

    private Stimulus Healthy(Motor motor, Detuning detuning)
    {
        var scenario = Ordinary() with { Detuning = detuning };

        // An inverter's dead time is short where the winding is fast.
        var longest = 0.01 * motor.InductanceD * motor.MaxCurrent / motor.MaxVoltage;
        var flaws = scenario.Disturbances with { DeadTime = Math.Min(scenario.Disturbances.DeadTime, longest) };
        return Record(motor.Name, motor, scenario with { Disturbances = flaws }, isFault: false);
    }

    // There is no converter's rounding: it would turn one count in the voltage into a different run.
    private Scenario Ordinary()
    {
        var seconds = waitsForDone ? DrivenMotor.Patience : UsualSeconds;
        return new()
        {
            Duration = Math.Clamp(seconds, FewestSteps * drive.SampleTime, MostSteps * drive.SampleTime),
            InitialAngle = random.Uniform(-Math.PI, Math.PI),
            Inputs = extras.Held(0.5),
            Disturbances = new()
            {
                CurrentNoise = random.Uniform(0.0005, 0.002) * drive.MaxCurrent,
                CurrentOffset = random.Uniform(-0.02, 0.02) * drive.MaxCurrent,
                DeadTime = random.Uniform(0.002, 0.01) * drive.SampleTime,
                Delay = random.Uniform(0, 1.5),
            },
            Seed = random.Next(int.MaxValue),
        };
    }

    private Stimulus Record(
        string name,
        Motor motor,
        Scenario scenario,
        bool isFault,
        Func<Phasor, Phasor>? sensors = null
    )
    {
        var isDone = false;
        (double[][], double[][]?) Simulate(IObserverMachine machine)
        {
            var plant = new DrivenMotor(module, motor, scenario, sensors);
            var outputs = new double[module.Outputs.Count];
            List<double[]> rows = [];
            while (plant.Running && Array.TrueForAll(outputs, double.IsFinite))
            {
                rows.Add(plant.Inputs);
                machine.Step(rows[^1], outputs);
                plant.Advance(outputs);
            }

            // The sample that trips the inverter is no ordinary work.
            isDone = plant.IsDone && !plant.HasTripped;
            return ([.. plant.HasTripped && !isFault ? rows.SkipLast(1) : rows], null);
        }

        var run = new Stimulus(name, [])
        {
            IsSteady = !isFault,
            IsExtreme = isFault,
            Loop = Simulate,
        }.For(inDouble);
        return run with { EndsInResult = isDone };
    }
}
