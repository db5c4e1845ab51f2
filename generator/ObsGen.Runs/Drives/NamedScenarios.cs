using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Drive.Scenarios;

namespace ObsGen.Runs;

/// <summary>The shipped scenarios that suit any motor, as runs of an observer.</summary>
public static class NamedScenarios
{
    private const int LongestScenario = 20_000;

    /// <summary>None for an observer that does not run on the drive.</summary>
    /// <param name="otherNoise">Whether the noise is to differ from the one that the files give.</param>
    public static IEnumerable<Stimulus> Runs(Observer observer, bool otherNoise = false)
    {
        var files = Envelope.UsesDrive(observer) ? ScenarioFile.ShippedNames.Select(ScenarioFile.Shipped) : [];
        return files
            .Where(file => file.ForMotor is null)
            .Select(file => Run(observer, file, otherNoise))
            .OfType<Stimulus>();
    }

    /// <summary>Null for a scenario that does not suit the motor, such as one too long for so heavy a rotor.</summary>
    private static Stimulus? Run(Observer observer, ScenarioFile file, bool otherNoise)
    {
        Scenario scenario;
        try
        {
            scenario = ScenarioReader.Read(file, observer.MotorAtOwnRate).Scenario;
        }
        catch (DiagnosticException)
        {
            return null;
        }

        scenario = scenario with
        {
            Duration = Math.Min(scenario.Duration, LongestScenario * observer.SampleTime),
            Seed = scenario.Seed + (otherNoise ? 1 : 0),
        };
        return Envelope.OnDrive(observer, $"scenario {file.Name}", scenario);
    }
}
