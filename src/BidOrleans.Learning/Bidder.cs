namespace BidOrleans.Learning;

/// <summary>
/// One campaign in memory, with no cluster. It gives the same bids as a campaign grain that is sent the same outcomes
/// and waits for each model. Not thread-safe; a call to <see cref="Observe"/> that ends an episode runs the fit.
/// </summary>
public sealed class Bidder
{
    private readonly Policy policy;
    private readonly long seed;
    private readonly BidTerms terms;
    private readonly FitWindow window = new();
    private readonly FeatureSlabs slabs = new();
    private long outcomes;
    private long fitted;
    private long episodeEnd;

    /// <summary>The next fit reads no outcome before this one.</summary>
    private long neededFrom;

    /// <summary>Starts a campaign that knows nothing.</summary>
    /// <exception cref="InvalidInputException">A setting is out of range.</exception>
    public Bidder(PolicySettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        policy = Policies.Create(settings);
        seed = settings.Seed;
        terms = new(BidRange.Of(settings.MinBid, settings.MaxBid));
        Snapshot = policy.Warmup;
        StartEpisode();
    }

    /// <summary>0 during the warm-up, then one more for each model that has served.</summary>
    public long ModelVersion { get; private set; }

    /// <summary>What the last fit did, and why.</summary>
    public string? LastFit { get; private set; }

    /// <summary>What is wrong with the outcomes that it is being told, with the likely cause.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    internal Snapshot Snapshot { get; private set; }

    internal Checkpoint? Checkpoint { get; private set; }

    internal long FailedFits { get; private set; }

    internal long OutcomesUntilFit => episodeEnd - outcomes;

    /// <summary>The bid, or null when the value is not above the floor, or the floor is above the greatest bid.</summary>
    public Quote? Bid(Auction auction, string auctionId)
    {
        ArgumentNullException.ThrowIfNull(auctionId);
        auction.Validate();
        return auction.IsWorthABid ? Snapshot.Bid(auction, Draw.For(seed, Draw.KeyOf(auctionId)), terms) : null;
    }

    /// <summary>
    /// Learns from an outcome. A <paramref name="minToWin"/> that contradicts it is not believed, and an auction that
    /// gets no bid teaches nothing.
    /// </summary>
    public void Observe(Auction auction, double bid, bool won, double? minToWin = null) =>
        ObserveWeighted(auction, bid, won, minToWin, weight: 1);

    /// <summary>
    /// Learns from an outcome that stands for <paramref name="weight"/> like it. If you report one loss in twenty, chosen
    /// at random, give each of them a weight of 20.
    /// </summary>
    public void ObserveWeighted(Auction auction, double bid, bool won, double? minToWin, double weight)
    {
        auction.Validate();
        Limits.CheckPrice("bid", bid);
        Limits.CheckPrice("minToWin", minToWin ?? 0);
        if (weight is not (> 0 and <= Limits.MaxWeight))
            throw new InvalidInputException("weight", $"must be above 0 and at most {Limits.MaxWeight:0e0}");
        if (auction.IsWorthABid && bid >= auction.Floor)
            window.Add(outcomes, new(slabs.Keep(auction), bid, won, minToWin ?? double.NaN) { Weight = weight });
        outcomes++;
        window.DropBefore(neededFrom);
        if (outcomes >= episodeEnd)
            Refit();
    }

    private void Refit()
    {
        try
        {
            Adopt(policy.Fit(window.ToInput(fitted, Snapshot, Checkpoint)));
        }
        catch (ArithmeticException failure)
        {
            Adopt(new(Snapshot: null, Checkpoint: null, $"The fit failed: {failure.Message}"));
            FailedFits++;
        }

        StartEpisode();
    }

    private void Adopt(FitResult result)
    {
        Checkpoint = result.Checkpoint;
        LastFit = result.Reason;
        Warnings = result.Warnings ?? Warnings;
        if (result.Snapshot is null)
            return;
        Snapshot = result.Snapshot;
        ModelVersion++;
    }

    private void StartEpisode()
    {
        fitted = outcomes;
        episodeEnd = policy.EpisodeEnd(fitted);
        neededFrom = policy.MayRereadOutcomes(Checkpoint) ? policy.FitRange(fitted, episodeEnd).From : fitted;
    }
}
