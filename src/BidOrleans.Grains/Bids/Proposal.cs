using BidOrleans.Grains.Budgets;

namespace BidOrleans.Grains.Bids;

/// <summary>What a campaign would do in an auction, before any ticket is made: a quote, or else why there is none.</summary>
internal readonly record struct Proposal(Serving Served, BidMessage Message)
{
    public BidStatus Status { get; init; }

    /// <inheritdoc cref="BidReply.Reason"/>
    public string? Reason { get; init; }

    public Auction Facts { get; init; }

    public BidTerms Terms { get; init; }

    public Quote Quote { get; init; }

    /// <inheritdoc cref="LogRecord.TeachesNothing"/>
    public bool TeachesNothing { get; init; }

    public NoticeRules Rules { get; init; }

    /// <summary>What a win is worth to the campaign, in the unit of its bids.</summary>
    public double Worth => Facts.Value / Terms.Multiplier;

    /// <summary>The price is the caller's, and no model chose it.</summary>
    public bool IsAtOwnPrice { get; init; }

    public ArmTag Arm { get; init; }

    /// <summary>The campaign has a holdout, and nothing says what the caller would have bid.</summary>
    public bool LacksBaseline { get; init; }

    /// <summary>Null if the campaign has no budget.</summary>
    public Pace? Pace { get; init; }

    /// <summary>Whether a greater multiplier would make such bids cost less. It does not touch the caller's own, or a guaranteed deal's.</summary>
    public bool IsPaced =>
        Served.View.Settings.Holdout?.IsShadow != true
        && Arm.Arm != Messages.Arm.Holdout
        && Message.Offer?.MustBid != true;

    /// <summary>Null unless the auction counts against a budget.</summary>
    public Allowance? Allowance { get; init; }

    public Reservation Reservation { get; init; }

    /// <summary>It has no money yet, and would have if it waited for the allowance.</summary>
    public bool IsWaiting { get; init; }

    /// <summary>The most that the bid can cost.</summary>
    public double FullPrice => Quote.Bid * Message.SpendPerPrice;

    /// <summary>Only for a campaign with a budget.</summary>
    public Claim Claim => new(FullPrice, FullPrice * Quote.WinProbability, IsPaced ? Pace!.Weight : null);

    public Proposal Refuse(string reason) => this with { Status = BidStatus.UnderFloor, Reason = reason };

    public Proposal At(double price) => this with { Quote = Served.Snapshot.QuoteAt(Facts, price) };
}
