using System.Collections.Concurrent;
using BidOrleans.Simulator.Checks;

namespace BidOrleans.Simulator;

/// <summary>What came of one seed.</summary>
internal sealed record Verdict(
    Scenario Scenario,
    IReadOnlyList<string> Story,
    IReadOnlyList<Violation> Violations,
    ulong Digest
)
{
    /// <summary>How each campaign stood, through the run and through its twin.</summary>
    public IReadOnlyList<string> Looks { get; init; } = [];

    public bool HasPassed => Violations.Count == 0;

    /// <summary>Plays a scenario and its undisturbed twin, and checks both.</summary>
    public static Verdict Of(Scenario scenario)
    {
        using var run = new Simulation(scenario);
        using var twin = new Simulation(scenario.Twin);
        new TwinChecks(run.Play(), twin.Play()).Check();
        return new(scenario, run.Story, run.Violations, run.Digest)
        {
            Looks = [.. LooksOf(run), "In the twin:", .. LooksOf(twin)],
        };
    }

    /// <summary>In order, with a scenario on each core at a time.</summary>
    public static IEnumerable<Verdict> OfEach(IEnumerable<Scenario> scenarios) =>
        Partitioner
            .Create(scenarios, EnumerablePartitionerOptions.NoBuffering)
            .AsParallel()
            .AsOrdered()
            .WithMergeOptions(ParallelMergeOptions.NotBuffered)
            .Select(Of);

    /// <summary>The seed, what happened, what was wrong, and the command that repeats it.</summary>
    public string Tell()
    {
        string[] lines =
        [
            .. Scenario.Describe(),
            .. Story,
            .. Violations.Select(violation => $"{violation.Rule} ({violation.Kind}): {violation.Message}"),
            $"To repeat it: dotnet run --project tests/BidOrleans.Simulator -c Release -- --first {Scenario.Seed} --seeds 1",
        ];
        var heading = $"Seed {Scenario.Seed} {(HasPassed ? "passed" : "failed")}, with digest {Digest:x16}.";
        return string.Join("\n  ", [heading, .. lines]);
    }

    private static IEnumerable<string> LooksOf(Simulation run) =>
        run.Accounts.Values.SelectMany(account => account.Looks);
}
