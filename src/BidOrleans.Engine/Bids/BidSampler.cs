namespace BidOrleans.Engine.Bids;

/// <summary>
/// Chooses which of a campaign's bids on one silo are logged for fits to read. It chooses when the bid is made, and
/// knows nothing of the outcome, so the sample is fair whatever is later dropped or lost: a bid teaches with its win or
/// without one, or not at all. A small campaign has every bid logged. A large one has those that are likeliest to win,
/// since a bid that was sure to lose says nothing when it does.
/// </summary>
internal sealed class BidSampler
{
    /// <summary>This many bids in a row are all logged, at any rate.</summary>
    private const double Burst = 20_000;

    // Bids a second that are logged whatever their chance, and at most how many more for their chance of winning.
    private const double EveryBidRate = 100;
    private const double LikelyBidRate = 10_000;

    /// <summary>A bid is logged with this many times its chance of winning.</summary>
    private const double SamplesPerWin = 8;

    /// <summary>
    /// The rates are cut so that about this many logged bids wait for their notice, however long that takes.
    /// </summary>
    private const double MostWaiting = 1_000_000;

    private double everyBidTokens = Burst;
    private double likelyBidTokens;
    private long filledAt;

    /// <summary>The bid as it is to be logged, or null. Not thread-safe.</summary>
    public IssuedBid? Take(in IssuedBid bid, double winProbability, long wait)
    {
        Refill(bid.Time, waitSeconds: Math.Max(wait, bid.Deadlines.LossAt - bid.Time) / 1000.0);
        if (everyBidTokens >= 1)
        {
            everyBidTokens--;
            return bid;
        }

        if (likelyBidTokens < 1 || new SeededRandom(bid.BidId).Next() >= SamplesPerWin * winProbability)
            return null;
        likelyBidTokens--;

        // Bids that are chosen for their chance of winning would flatter the model's record.
        return bid with
        {
            Pick = Pick.None,
        };
    }

    private void Refill(long now, double waitSeconds)
    {
        if (now == filledAt)
            return;
        var seconds = Math.Max(0, now - filledAt) / 1000.0;
        var allowedRate = MostWaiting / waitSeconds;
        var everyBidRate = Math.Min(EveryBidRate, allowedRate / 10);
        var likelyBidRate = Math.Min(LikelyBidRate, allowedRate - everyBidRate);
        everyBidTokens = Math.Min(Burst, everyBidTokens + (seconds * everyBidRate));
        likelyBidTokens = Math.Min(Burst, likelyBidTokens + (seconds * likelyBidRate));

        // Workers read the clock a moment apart. A greater step back is the clock being set.
        if (now > filledAt || filledAt - now > 1000)
            filledAt = now;
    }
}
