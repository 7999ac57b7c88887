using BidOrleans.Learning.Pacing;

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
    private readonly BidderBudget money = new();
    private long outcomes;
    private long fitted;
    private long episodeEnd;
    private long freshFor;
    private string[] priceWarnings = [];
    private FallbackWarning[] fallbacks = [];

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

    /// <summary>
    /// What is wrong with the outcomes that it is being told, and whether a fixed factor is bidding in place of its
    /// model.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    /// <summary>
    /// What it may spend, in the unit of its bids. It can change at any time. With one, bid with <see cref="BidAt"/>.
    /// </summary>
    /// <exception cref="InvalidInputException">The budget makes no sense.</exception>
    public Budget? Budget
    {
        get => money.Budget;
        set
        {
            value?.Validate();
            money.Terms = PacingTerms.Of(value, TargetReturn);
        }
    }

    /// <summary>
    /// If set, it buys the most value that keeps value won ÷ spend at or above this, within its budget if it has one.
    /// The <see cref="Return"/> is counted afresh whenever this changes.
    /// </summary>
    /// <exception cref="InvalidInputException">It is not above 0.</exception>
    public double? TargetReturn
    {
        get => money.Terms?.TargetReturn;
        set
        {
            PacingTerms.CheckTarget(value);
            money.Terms = PacingTerms.Of(Budget, value);
        }
    }

    /// <summary>The value that it has won for each unit of spend, or null if it has spent nothing.</summary>
    public double? Return => money.Return;

    /// <summary>
    /// Under a budget, a bid reserves its price until its outcome is observed or this long has passed. Default one day.
    /// </summary>
    public TimeSpan NoticeTime
    {
        get => TimeSpan.FromMilliseconds(money.NoticeTime);
        set =>
            money.NoticeTime =
                value > TimeSpan.Zero && value.TotalDays <= 30
                    ? (long)Math.Ceiling(value.TotalMilliseconds)
                    : throw new InvalidInputException("noticeTime", "must be above 0 and at most 30 days");
    }

    /// <summary>Where the budget stands as of the latest auction, or null if there is none.</summary>
    public BudgetStatus? BudgetStatus => money.Status();

    /// <summary>
    /// With neither a budget nor a target, the multiplier stays as it is set. That is the yardstick for both.
    /// </summary>
    internal double Multiplier
    {
        get => money.Pace.Multiplier;
        init => money.Pace = new(value);
    }

    internal Snapshot Snapshot { get; private set; }

    internal Checkpoint? Checkpoint { get; private set; }

    internal long FailedFits { get; private set; }

    internal long OutcomesUntilFit => episodeEnd - outcomes;

    /// <summary>
    /// The bid, or null when the value is not above the floor, or the floor is above the greatest bid.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// It has a budget, and so must be told the time with <see cref="BidAt"/>.
    /// </exception>
    public Quote? Bid(Auction auction, string auctionId) =>
        Budget is null
            ? BidAt(auction, auctionId, DateTimeOffset.UnixEpoch)
            : throw new InvalidOperationException("A bidder with a budget needs the time of each auction. Use BidAt.");

    /// <summary>
    /// The bid for an auction at a time. It is also null outside the budget's flight, or when the budget has no money
    /// for it.
    /// </summary>
    public Quote? BidAt(Auction auction, string auctionId, DateTimeOffset time)
    {
        ArgumentNullException.ThrowIfNull(auctionId);
        auction.Validate();
        if (!money.MoveTo(time.ToUnixTimeMilliseconds()))
            return null;
        var key = SeededRandom.KeyOf(auctionId);
        var paced = terms with { Multiplier = Multiplier };
        var quote = auction.IsWorthABid ? Snapshot.Bid(auction, SeededRandom.For(seed, key), paced) : null;
        return money.Terms is null || money.Fund(ClaimOf(auction, quote, key), quote is not null) ? quote : null;
    }

    /// <summary>
    /// Learns from an outcome. A <paramref name="minToWin"/> that contradicts it is not believed, and an auction that
    /// gets no bid teaches nothing.
    /// </summary>
    public void Observe(Auction auction, double bid, bool won, double? minToWin = null) =>
        ObserveWeighted(auction, bid, won, minToWin, weight: 1);

    /// <summary>
    /// Learns from an outcome that stands for <paramref name="weight"/> like it. If you report one loss in twenty,
    /// chosen at random, give each of them a weight of 20.
    /// </summary>
    public void ObserveWeighted(Auction auction, double bid, bool won, double? minToWin, double weight)
    {
        auction.Validate();
        Limits.CheckPrice("bid", bid);
        Limits.CheckPrice("minToWin", minToWin ?? 0);
        if (weight is not (> 0 and <= Limits.MaxWeight))
            throw new InvalidInputException("weight", $"must be above 0 and at most {Limits.MaxWeight:0e0}");
        money.Settle(auction, bid, won);
        if (auction.IsWorthABid && bid >= auction.Floor)
        {
            var outcome = new Observation(slabs.Keep(auction), bid, won, minToWin ?? double.NaN)
            {
                Weight = weight,
                Pick = Pick.EncodedIn(bid),
                Multiplier = Observation.ToMultiplier(Multiplier),
            };
            window.Add(outcomes, outcome);
        }

        outcomes++;
        window.DropBefore(neededFrom);
        if (outcomes >= episodeEnd)
            Refit();
    }

    private Claim ClaimOf(in Auction auction, Quote? quote, ulong auctionKey)
    {
        var pace = money.Pace;
        return new(auction.Value, quote?.Bid ?? 0, quote?.WinProbability ?? 0, pace.Weight)
        {
            IsGuess = ModelVersion == 0,
            IsLongShot = quote is { } bid && pace.Drops(Snapshot, auction, bid, auctionKey),
        };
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
        freshFor = result.FreshFor;
        priceWarnings = result.Warnings ?? priceWarnings;
        fallbacks = result.Fallbacks ?? fallbacks;
        Warnings = [.. priceWarnings, .. fallbacks.Select(fallback => fallback.Message)];
        if (result.Snapshot is null)
            return;
        Snapshot = result.Snapshot;
        ModelVersion++;
    }

    private void StartEpisode()
    {
        fitted = outcomes;
        episodeEnd = policy.EpisodeEnd(fitted, freshFor);
        neededFrom = policy.MayRereadOutcomes(Checkpoint) ? policy.FitRange(fitted, episodeEnd).From : fitted;
    }
}
