using BidOrleans.Evaluation;
using BidOrleans.Evaluation.Decisions;
using BidOrleans.Evaluation.Scoring;
using BidOrleans.Learning.Proof;
using static BidOrleans.Benchmarks.Markdown;

namespace BidOrleans.Benchmarks.Surplus;

/// <summary>
/// Whether a replay's gain at equal spend, and the holdout that it advises, bear out for a fixed margin.
/// </summary>
internal static class DecisionStudy
{
    private const double OwnFactor = 0.8;
    private const double HeldOut = 0.5;
    private const int MarketAuctions = 30_000;
    private const int Trials = 200;

    public static async Task RunAsync(string[] logs)
    {
        string[] markets = ["display", "spikes", "reference", "long-tail-rough"];
        Table("Auctions", "Gain", "Spend", "At equal spend", "Paced to that spend", "Holdout's auctions", "Proven");
        foreach (
            var auctions in logs.Select(Trial.OfLog)
                .Concat(markets.Select(name => Auctions.Of(name, MarketAuctions) with { Name = name }))
        )
        {
            await CompareAsync(BuyerLog.Of(auctions, OwnFactor, OwnFactor, seed: 1).Auctions);
        }
    }

    private static async Task CompareAsync(Auctions auctions)
    {
        var played = await auctions.PlayAsync();
        var run = played.Comparison;
        var theirs = run.Reference;
        var findings = new Findings(run.Survey, hasRealised: false);
        foreach (var (i, bid) in played.Bids.Index())
            findings.Add(new Play(i + 1, auctions.Rows[i], bid is null ? null : new Quote(bid.Value, double.NaN)));

        var equal = findings.EqualSpend.Against(theirs)!;
        var paced = (await auctions.PaceAsync(theirs.Spend, Budget.Value)).Result;
        var planned = findings.OwnBids.Size!.Value.AuctionsToProve(HoldoutPlan.WorthProving, HeldOut)!.Value;
        Row(
            auctions.Name,
            Comparison.Change(played.Result.Surplus, theirs.Surplus),
            Comparison.Change(played.Result.Spend, theirs.Spend),
            $"{Comparison.Change(theirs.Surplus + equal.Low, theirs.Surplus)} ± {Comparison.Percent(equal.Noise / theirs.Surplus)}",
            $"{Comparison.Change(paced.Surplus, theirs.Surplus)} on {Comparison.Percent(paced.Spend / theirs.Spend)}",
            $"{planned:N0}",
            Proven(auctions.Rows, planned)
        );
    }

    /// <summary>
    /// Plays holdouts on auctions drawn from these, against the nearest factor that has the lift to be proven.
    /// </summary>
    private static string Proven(List<AuctionRow> rows, double planned)
    {
        const double MostPlayed = 2e6;
        double Surplus(double factor) => rows.Sum(row => WinOf(row, factor).Surplus);
        var wanted = (1 + HoldoutPlan.WorthProving) * Surplus(OwnFactor);
        var shaded = Enumerable
            .Range(1, 700)
            .Select(step => OwnFactor - (step / 1000.0))
            .FirstOrDefault(factor => Surplus(factor) >= wanted);
        if (shaded == 0 || planned > MostPlayed)
            return "Not played";

        bool IsProven(int seed)
        {
            var random = new Random(seed);
            ArmSums Arm(double factor) =>
                DrawnArm.Of(
                    HeldOut,
                    Enumerable
                        .Range(0, (int)(HeldOut * planned))
                        .Select(_ => WinOf(rows[random.Next(rows.Count)], factor))
                );

            return LiftInterval.Of(Arm(shaded), Arm(OwnFactor))?.Low > 0;
        }

        return $"{Enumerable.Range(1, Trials).Count(IsProven)} of {Trials}";
    }

    private static Earnings WinOf(AuctionRow row, double factor) =>
        factor * row.Value >= row.PriceToBeat
            ? Earnings.OfWin(row.Value, factor * row.Value, spendPerPrice: 1)
            : default;
}
