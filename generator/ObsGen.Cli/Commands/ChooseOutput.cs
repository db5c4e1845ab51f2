using ObsGen.Drive;
using ObsGen.Lab.Choosing;

namespace ObsGen.Cli.Commands;

/// <summary>What <c>choose</c> prints: the answer, why, and what to do next.</summary>
internal sealed class ChooseOutput(CommandContext context, DriveScale scale, CoreBudget? budget)
{
    private const int MostReasons = 4;

    public void Print(Demand demand, Choice choice)
    {
        var chosen = choice.Recommended;
        var next = chosen is null ? null : $"obsgen generate {chosen.Name}{context.SameOptions()}";
        List<string> advice = chosen is null ? [.. WhatWould(choice)] : [];
        if (context.Json)
        {
            context.Terminal.Json(
                new
                {
                    Recommended = chosen?.Name,
                    Motor = context.Motor.Name,
                    demand.LowestSpeed,
                    LowestSpeedPercent = 100 * demand.LowestSpeed / scale.TopSpeed,
                    Target = budget?.Core,
                    budget?.Clock,
                    WorstErrorDeg = chosen is null ? (double?)null : double.RadiansToDegrees(chosen.WorstAngle),
                    CyclesEstimate = chosen is null ? null : budget?.Cycles(chosen.Program),
                    PeriodShareEstimate = chosen is null ? null : budget?.PeriodShare(chosen.Program),
                    choice.Rejected,
                    Advice = advice,
                    Next = next,
                }
            );
            return;
        }

        List<string> lines =
        [
            .. chosen is null
                ? [$"No observer holds {Speed(demand)}{(budget is null ? "" : $" on {budget}")}."]
                : Why(chosen),
            .. Section(chosen is null ? "Why not:" : "Cheaper ones fail:", Reasons(choice.Rejected)),
            .. Section("What would work:", advice),
            .. Section("Next:", next is null ? [] : [next]),
        ];
        lines.ForEach(context.Terminal.Line);
    }

    private static IEnumerable<string> Section(string heading, List<string> items) =>
        items.Count == 0 ? [] : ["", heading, .. items.Select(item => $"  {item}")];

    private static List<string> Reasons(IReadOnlyList<Rejection> rejected)
    {
        var groups = rejected.GroupBy(rejection => rejection.Why, rejection => rejection.Name).ToList();
        List<string> lines = [.. groups.Take(MostReasons).Select(group => $"{string.Join(", ", group)}: {group.Key}.")];
        List<string> others = [.. groups.Skip(MostReasons).SelectMany(group => group)];
        return others.Count == 0 ? lines : [.. lines, $"{string.Join(", ", others)}: --json has the reasons."];
    }

    private IEnumerable<string> Why(Holder chosen)
    {
        yield return $"Take {chosen.Name}.";
        yield return "";
        yield return $"It holds {Speed(chosen.Demand)} with a clear status, under half the torque either way.";
        yield return "That is in simulation, on four motors that are hot or cold and have a wrong inductance, "
            + "harmonics, dead time and bus ripple.";
        yield return $"Its angle was at worst {double.RadiansToDegrees(chosen.WorstAngle):F0} degrees wrong.";
        if (budget is not null)
        {
            yield return $"On {budget}, its longest step takes {budget.Describe(chosen.Program)}.";
        }
    }

    private IEnumerable<string> WhatWould(Choice choice)
    {
        if (choice.OnFasterCore is { } slow && budget is not null)
        {
            var clock = Math.Ceiling(budget.ClockFor(slow.Program) / 1e6);
            var cheaper = context.Motor.Code.Tolerance is null ? " A `tolerance` under [code] makes it cheaper." : "";
            yield return $"{slow.Name}, at {clock} MHz or more.{cheaper}";
        }

        if (choice.WithLessDemand is { } eased)
        {
            var share = eased.Demand.CurrentShare;
            var current = share < 1 ? $", with max_current at {share * scale.Current:G3} A" : "";
            yield return $"{eased.Name}, from {Speed(eased.Demand)} up{current}.";
        }

        if (choice.OnFasterCore is null)
        {
            yield return "An encoder or Hall sensors. Less dead time may also do: say yours with --dead-time.";
        }
    }

    private string Speed(Demand demand)
    {
        var rpm = demand.LowestSpeed / context.Motor.PolePairs * 60 / Math.Tau;
        return rpm == 0
            ? "standstill"
            : $"{100 * demand.LowestSpeed / scale.TopSpeed:0.##} % of the top speed ({rpm:0.#} rpm)";
    }
}
