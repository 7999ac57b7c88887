namespace BidOrleans.Engine.Bids;

/// <summary>
/// What a campaign would do in an auction, before any ticket is made: a quote, or else why there is none.
/// </summary>
internal readonly record struct Proposal(Serving Served, BidMessage Message)
{
    /// <summary>
    /// The pacer counts this share of a bid that is behind one of our own. It is little to a budget, and yet shows a
    /// target what leading would return.
    /// </summary>
    private const double ChanceOfLeading = 0.1;

    public const int FewestWinsToBelieve = 100;

    private const int FewestWinsToForecast = 12;

    /// <inheritdoc cref="BidReply.Reason"/>
    public string? Reason { get; init; }

    public bool IsBid => Reason is null;

    public BidBounds Bounds => BidBounds.Of(Message, Served.View.Settings.MaxBid);

    /// <summary>Many auctions have come with this one's id.</summary>
    public bool HasRepeatedId { get; init; }

    /// <summary>What its random choices and its arm are drawn from.</summary>
    public ulong AuctionKey => HasRepeatedId ? Message.BidId : Message.AuctionKey;

    public Auction Facts { get; init; }

    public BidTerms Terms { get; init; }

    public Quote Quote { get; init; }

    /// <inheritdoc cref="IssuedBid.TeachesNothing"/>
    public bool TeachesNothing { get; init; }

    /// <summary>A higher bid of the buyer's own is in the same auction, so this one can win only if that is filtered out.</summary>
    public bool IsBehindOwnBid { get; init; }

    public NoticeRules Rules { get; init; }

    /// <summary>What a win is worth to the campaign, in the unit of its bids.</summary>
    public double Worth => Facts.Value / Terms.Multiplier;

    /// <summary>The price is the caller's, and no model chose it.</summary>
    public bool IsAtOwnPrice { get; init; }

    /// <inheritdoc cref="IssuedBid.IsProbe"/>
    public bool IsProbe { get; init; }

    /// <summary>Its chance, as far as a model that knows such auctions has forecast it.</summary>
    public WinChance Chance =>
        new(
            Quote.WinProbability,
            IsForecast: !TeachesNothing && Served.Model.Info?.Wins >= FewestWinsToForecast,
            IsGuess: !(Served.Model.Info?.Wins >= FewestWinsToBelieve)
        );

    public ArmTag Arm { get; init; }

    /// <summary>The campaign has a holdout, and nothing says what the caller would have bid.</summary>
    public bool LacksBaseline { get; init; }

    /// <summary>Null if the campaign has neither a budget nor a target.</summary>
    public Pace? Pace { get; init; }

    /// <summary>
    /// Whether a greater multiplier would make such bids cost less. It does not touch a guaranteed deal's, or any in
    /// shadow mode.
    /// </summary>
    public bool IsPaced => Served.View.Settings.Holdout?.IsShadow != true && Message.Offer?.MustBid != true;

    /// <summary>
    /// The lot alone chooses the arm that pays, so that both pay for like auctions even where some have no baseline.
    /// </summary>
    public bool IsPaidByHoldout =>
        Served.Campaign.Pacing is { HoldoutShare: > 0 and var share }
        && ArmTag.Assign(AuctionKey, share).Arm == Accounting.Arm.Holdout;

    /// <summary>Its <see cref="ExchangeNumber"/>.</summary>
    public byte Exchange { get; init; }

    public Channel Channel => new(Exchange, Message.Offer?.Route ?? NoticeRoute.Auction);

    /// <summary>Null unless many of its channel's bids get no notice.</summary>
    public SilentChannel? Silence
    {
        get
        {
            foreach (var silent in Served.View.SilentChannels)
            {
                if (silent.Channel == Channel.Packed)
                    return silent;
            }

            return null;
        }
    }

    public BidTimes Times => new(Served.View.Settings, Message);

    /// <inheritdoc cref="Claim.IsLongShot"/>
    public bool IsLongShot { get; init; }

    /// <summary>Null unless the auction counts towards a budget or a target.</summary>
    public Allowance? Allowance { get; init; }

    public Reservation Reservation { get; init; }

    /// <summary>It has no money yet, and would have if it waited for the allowance.</summary>
    public bool IsWaiting { get; init; }

    public double SpendPerPrice =>
        Message.Offer is null ? Served.View.Settings.SpendPerPriceOf(Message.SpendPerPrice) : Message.SpendPerPrice;

    /// <summary>The most that a win is charged. A guaranteed deal's fixed price may be above the bid.</summary>
    public double DearestPrice => Message.Offer?.FixedPrice ?? Quote.Bid;

    /// <summary>Only for a campaign with a budget or a target.</summary>
    public Claim Claim =>
        new(
            Message.Value,
            DearestPrice,
            (IsBehindOwnBid ? ChanceOfLeading : 1) * Quote.WinProbability,
            IsPaced ? Pace!.Weight : null
        )
        {
            SpendPerPrice = SpendPerPrice,
            IsGuess = Served.ModelVersion == 0,
            IsLongShot = IsLongShot,
        };

    public Proposal Refuse(string reason) => this with { Reason = reason };

    public Proposal At(double price) => this with { Quote = Served.Snapshot.QuoteAt(Facts, price) };
}
