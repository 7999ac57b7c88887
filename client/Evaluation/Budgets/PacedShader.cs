using BidOrleans.Evaluation.Scoring;

namespace BidOrleans.Evaluation.Budgets;

/// <summary>Spend against plan, at one moment of a replay.</summary>
internal sealed record PacePoint(long Auction, DateTimeOffset Time, double Spent, double Planned, double Multiplier);

/// <summary>One of our policies under a budget. It hears of each auction before the next, so nothing is ever reserved for long.</summary>
internal sealed class PacedShader(PolicySettings settings, Budget budget, ReplayClock clock) : IShader
{
    private const int Points = 200;

    private readonly Bidder bidder = new(settings) { Budget = budget };
    private long auctions;

    public int BatchSize => 1;

    public string? Note => DirectShader.NoteOf(bidder.Snapshot.Description, bidder.FailedFits);

    public List<PacePoint> Pace { get; } = [];

    public ValueTask<Quote?[]> BidAsync(List<Auction> auctions, long firstNumber)
    {
        if (clock.Progress * Points >= Pace.Count && (Pace.Count == 0 || clock.Now > Pace[^1].Time))
            NotePace();
        this.auctions = firstNumber;
        return new([bidder.BidAt(auctions[0], $"{firstNumber}", clock.Now)]);
    }

    public ValueTask ObserveAsync(List<Observation> outcomes)
    {
        foreach (var seen in outcomes)
            bidder.Observe(seen.Auction, seen.Bid, seen.Won, seen.IsPriced ? seen.Price : null);
        return default;
    }

    /// <summary>Ends the record of its pace with what it spent in all.</summary>
    public void Finish(double spent) =>
        Pace.Add(new(auctions, clock.End, spent, Planned: budget.Total!.Value, bidder.BudgetStatus!.Multiplier));

    private void NotePace()
    {
        var status = bidder.BudgetStatus!;
        var planned = Pace.Count == 0 ? 0 : status.Planned;
        Pace.Add(new(auctions, Time: clock.Now, status.Spent, planned, status.Multiplier));
    }
}
