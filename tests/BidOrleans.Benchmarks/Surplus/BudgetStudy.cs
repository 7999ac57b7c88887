using BidOrleans.Evaluation;
using BidOrleans.Evaluation.Budgets;
using BidOrleans.Evaluation.Scoring;
using static BidOrleans.Benchmarks.Markdown;

namespace BidOrleans.Benchmarks.Surplus;

/// <summary>Pacing against a clairvoyant, and against the ways to keep a budget from outside a shader.</summary>
internal static class BudgetStudy
{
    private const int Seeds = 3;
    private const int MarketAuctions = 400_000;
    private const long MarketMilliseconds = 3 * 86_400_000;

    private static readonly Work[] Works =
    [
        new("A half", 0.5, Feedback.Full),
        new("A quarter", 0.25, Feedback.Full),
        new("A sixteenth", 1.0 / 16, Feedback.Full),
        new("A half", 0.5, Feedback.Binary),
        new("A sixteenth", 1.0 / 16, Feedback.Binary),
        new("1.5 times, for value", 1.5, Feedback.Full, Budget.Value),
    ];

    public static Task RunAsync(string[] logs)
    {
        Table(
            "Auctions",
            "Budget",
            "Feedback",
            "Spent",
            "Of clairvoyant",
            OutsidePacers.Stopping,
            OutsidePacers.Throttling,
            OutsidePacers.Scaling
        );
        foreach (var log in logs.Select(Trial.OfLog))
            Compare(log.Name, seed => log.Told(known => known with { Seed = seed }));
        Compare("long-tail", LongTail);
        return Task.CompletedTask;
    }

    /// <summary>The outside pacers' figures are shares of ours, by the objective.</summary>
    private static void Compare(string name, Func<int, Auctions> auctionsOf)
    {
        var seeds = Enumerable
            .Range(1, Seeds)
            .AsParallel()
            .AsOrdered()
            .Select(seed => PlayAll(auctionsOf(seed)))
            .ToList();
        foreach (var (i, work) in Works.Index())
        {
            string Percent(int column) =>
                double.IsNaN(seeds[0][i][column]) ? "" : Spread(seeds.Select(seed => 100 * seed[i][column]), "0.0");
            Row([name, work.Name, $"{work.Feedback}".ToLowerInvariant(), .. Enumerable.Range(0, 5).Select(Percent)]);
        }
    }

    private static double[][] PlayAll(Auctions auctions)
    {
        var unconstrained = auctions.PlayAsync().GetAwaiter().GetResult().Result.Spend;
        return Array.ConvertAll(Works, work => Play(auctions, work, work.Share * unconstrained));
    }

    private static double[] Play(Auctions auctions, Work work, double budget)
    {
        var run = auctions
            .PaceAsync(budget, work.Objective, feedback: work.Feedback)
            .GetAwaiter()
            .GetResult()
            .Comparison;
        double Earned(Scorecard card) => work.Objective == Budget.Value ? card.Value : card.Surplus;
        var ours = run.Policies[0];
        var isKnown = auctions.Rows[0].Law is not null && work.Objective == Budget.Surplus;
        return
        [
            ours.Spend / budget,
            isKnown ? ours.ExpectedSurplus / ClairvoyantSurplus(auctions.Rows, budget) : double.NaN,
            .. run.Budget!.Baselines.Select(card => Earned(card) / Earned(ours)),
        ];
    }

    private static Auctions LongTail(int seed) =>
        Auctions
            .Of("long-tail", MarketAuctions, seed)
            .With(
                (row, index) => row with { Time = 1_772_409_600_000 + (index * MarketMilliseconds / MarketAuctions) }
            );

    /// <summary>
    /// The expected surplus of one who knows every auction's law, with the one multiplier that spends the budget. The
    /// multiplier is found on a sample, and what that leaves over or under is valued at its margin.
    /// </summary>
    private static double ClairvoyantSurplus(List<AuctionRow> rows, double budget)
    {
        const int Thinning = 11;
        var sample = rows.Where((_, index) => index % Thinning == 0).ToList();
        var logMultiplier = MathNet.Numerics.RootFinding.Brent.FindRoot(
            guess => (Thinning * Expect(sample, Math.Exp(guess)).Spend) - budget,
            lowerBound: 0,
            upperBound: 5,
            accuracy: 1e-3
        );
        var multiplier = Math.Exp(logMultiplier);
        var (spend, surplus) = Expect(rows, multiplier);
        return surplus + ((multiplier - 1) * (budget - spend));
    }

    private static (double Spend, double Surplus) Expect(List<AuctionRow> rows, double multiplier)
    {
        var spend = 0.0;
        var surplus = 0.0;
        foreach (var row in rows)
        {
            var bid = row.Law!.BestBid(row.Value / multiplier, row.Floor);
            var chance = row.Law.Cdf(bid);
            spend += chance * bid;
            surplus += chance * (row.Value - bid);
        }

        return (spend, surplus);
    }

    /// <summary><paramref name="Share"/> is the budget, as a share of what is spent with none.</summary>
    private sealed record Work(string Name, double Share, Feedback Feedback, string Objective = Budget.Surplus);
}
