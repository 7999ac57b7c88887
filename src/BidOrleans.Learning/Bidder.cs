namespace BidOrleans.Learning;

/// <summary>
/// One campaign in memory, with no cluster. It gives the same bids as a campaign grain that is sent the same outcomes
/// and waits for each model. Not thread-safe; a call to <see cref="Observe"/> that ends an episode runs the fit.
/// </summary>
public sealed class Bidder
{
    private readonly Policy policy;
    private readonly long seed;
    private readonly FitWindow window = new();
    private readonly FeatureSlabs slabs = new();
    private long outcomes;
    private long fitted;

    /// <summary>Starts a campaign that knows nothing.</summary>
    /// <exception cref="InvalidInputException">A setting is out of range.</exception>
    public Bidder(PolicySettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        policy = Policies.Create(settings);
        seed = settings.Seed;
        Snapshot = policy.Warmup;
    }

    /// <summary>0 during the warm-up, then one more for each model that has served.</summary>
    public long ModelVersion { get; private set; }

    /// <summary>What the last fit did, and why.</summary>
    public string? LastFit { get; private set; }

    internal Snapshot Snapshot { get; private set; }

    internal Checkpoint? Checkpoint { get; private set; }

    internal long FailedFits { get; private set; }

    internal long OutcomesUntilFit => policy.EpisodeEnd(fitted) - outcomes;

    /// <summary>The bid, or null when the value is not above the floor.</summary>
    public Quote? Bid(Auction auction, string auctionId)
    {
        ArgumentNullException.ThrowIfNull(auctionId);
        auction.Validate();
        return auction.IsWorthABid ? Snapshot.Bid(auction, Draw.For(seed, Draw.KeyOf(auctionId))) : null;
    }

    /// <summary>Learns from an outcome. A <paramref name="minToWin"/> that contradicts it is dropped, and an auction that gets no bid teaches nothing.</summary>
    public void Observe(Auction auction, double bid, bool won, double? minToWin = null)
    {
        auction.Validate();
        Limits.CheckPrice("bid", bid);
        Limits.CheckPrice("minToWin", minToWin ?? 0);
        var price = minToWin is { } reported && !Observation.Contradicts(bid, won, reported) ? reported : double.NaN;
        if (auction.IsWorthABid && bid >= auction.Floor)
            window.Add(outcomes, new(slabs.Keep(auction), bid, won, price));
        outcomes++;
        window.DropBefore(policy.FitRange(policy.EpisodeEnd(fitted)).From);
        if (OutcomesUntilFit <= 0)
            Refit();
    }

    private void Refit()
    {
        try
        {
            var result = policy.Fit(window.ToInput(fitted, Snapshot, Checkpoint));
            (Checkpoint, LastFit) = (result.Checkpoint, result.Reason);
            if (result.Snapshot is not null)
                (Snapshot, ModelVersion) = (result.Snapshot, ModelVersion + 1);
        }
        catch (ArithmeticException failure)
        {
            (Checkpoint, LastFit) = (null, $"The fit failed: {failure.Message}");
            FailedFits++;
        }

        fitted = outcomes;
    }
}
