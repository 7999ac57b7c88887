using System.CommandLine;
using System.Diagnostics;

namespace BidOrleans.Simulator;

internal static class Program
{
    private static int Main(string[] args)
    {
        var seeds = new Option<int>("--seeds")
        {
            Description = "How many seeds to play. With 1, each look at a status is shown.",
            DefaultValueFactory = _ => 200,
        };
        var first = new Option<int>("--first") { Description = "The first seed.", DefaultValueFactory = _ => 1 };
        var stop = new Option<bool>("--stop")
        {
            Description = "Stop at the first seed that breaks a promise of safety, and pass over other failures.",
        };
        var day = new Option<bool>("--day") { Description = "Play a whole day of a small campaign instead." };
        var badNews = new Option<string?>("--bad-news")
        {
            Description =
                "Measure what bad news costs instead, in the cases whose names match this pattern. A dot matches all.",
        };
        var study = new Option<string?>("--budgets") { Description = "Run one of the studies of budgets instead." };
        study.AcceptOnlyFromAmong([.. Budgets.BudgetStudies.All.Keys]);
        var notices = new Option<string?>("--notices") { Description = "Run one of the studies of notices instead." };
        notices.AcceptOnlyFromAmong([.. Notices.NoticeStudies.All.Keys]);
        var winRates = new Option<int[]>("--win-rate")
        {
            Description = "For a study of notices: the percent of bids that win.",
            DefaultValueFactory = _ => [40, 2],
        };
        winRates.AcceptOnlyFromAmong("40", "2");
        var command = new RootCommand("Plays the engine against drawn worlds, and holds it to the exchange's bill.")
        {
            seeds,
            first,
            stop,
            day,
            badNews,
            study,
            notices,
            winRates,
        };
        command.SetAction(given =>
        {
            if (given.GetValue(day))
                return PlayDay(given.GetValue(first));
            if (given.GetValue(study) is { } name)
            {
                Budgets.BudgetStudies.All[name](given.GetValue(first), given.GetValue(seeds));
                return 0;
            }

            if (given.GetValue(notices) is { } row)
            {
                Notices.NoticeTable.Print(row, given.GetValue(first), given.GetValue(seeds), given.GetValue(winRates)!);
                return 0;
            }

            if (given.GetValue(badNews) is not { } pattern)
            {
                return PlaySeeds(given.GetValue(first), given.GetValue(seeds), given.GetValue(stop));
            }

            BadNews.BadNewsStudy.Run(given.GetValue(first), given.GetValue(seeds), pattern);
            return 0;
        });
        return command.Parse(args).Invoke();
    }

    private static int PlaySeeds(int first, int count, bool stopsAtFailure)
    {
        var clock = Stopwatch.StartNew();
        var failures = new List<Violation>();
        var passed = 0;
        var failed = 0;
        foreach (var verdict in Verdict.OfEach(Enumerable.Range(first, count).Select(ScenarioDraw.Of)))
        {
            if (stopsAtFailure && !verdict.Violations.Any(violation => violation.Rule == Rule.Safety))
                continue;
            if (count == 1)
                Console.WriteLine(string.Join('\n', verdict.Looks));
            if (!verdict.HasPassed || count == 1)
                Console.WriteLine(verdict.Tell());
            failures.AddRange(verdict.Violations);
            passed += verdict.HasPassed ? 1 : 0;
            failed += verdict.HasPassed ? 0 : 1;
            if ((passed + failed) % 500 == 0)
                Console.Error.WriteLine($"{passed + failed} of {count} seeds have been played.");
            if (failed > 0 && stopsAtFailure)
                break;
        }

        foreach (var (kind, seeds) in failures.CountBy(violation => $"{violation.Rule} ({violation.Kind})"))
            Console.WriteLine($"{kind}: {seeds} seeds");
        Console.WriteLine($"{passed} seeds passed, {failed} failed, in {clock.Elapsed.TotalSeconds:0} s");
        return failed == 0 ? 0 : 1;
    }

    private static int PlayDay(int seed)
    {
        var clock = Stopwatch.StartNew();
        using var run = new Simulation(SmallCampaign.Day(seed)).Play();
        var account = run.Accounts.Values.Single();
        var spent = account.Bill / account.Settings.Budget!.Total;
        Console.WriteLine(
            $"{account.Status?.Outcomes:N0} outcomes, {spent:0.0%} of the budget, in {clock.Elapsed.TotalSeconds:0} s"
        );
        run.Violations.ForEach(violation => Console.WriteLine(violation.Message));
        return run.Violations.Count == 0 ? 0 : 1;
    }
}
