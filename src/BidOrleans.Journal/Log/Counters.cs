using System.ComponentModel;

namespace BidOrleans.Journal;

/// <summary>A campaign's running counts of bids and outcomes. Its money is in its <see cref="Totals"/>.</summary>
[ProtoContract]
internal readonly record struct Counters
{
    /// <summary>Records that fits read. A record's ordinal is this count before it.</summary>
    [ProtoMember(1), DefaultValue(0L)]
    public long Outcomes { get; init; }

    /// <summary>Bids lost for a reason other than price.</summary>
    [ProtoMember(2), DefaultValue(0L)]
    public long OtherLosses { get; init; }

    /// <summary>Prices that contradicted their outcome.</summary>
    [ProtoMember(3), DefaultValue(0L)]
    public long DroppedPrices { get; init; }

    /// <summary>Bids that silos counted as they made them.</summary>
    [ProtoMember(4), DefaultValue(0L)]
    public long CountedBids { get; init; }

    /// <summary>Tracked bids that were also logged, and so are among the <see cref="Outcomes"/>.</summary>
    [ProtoMember(5), DefaultValue(0L)]
    public long Samples { get; init; }

    /// <summary>Tracked bids that have had a notice.</summary>
    [ProtoMember(6), DefaultValue(0L)]
    public long Heard { get; init; }

    /// <summary>Wins that came after their bid was taken for a loss.</summary>
    [ProtoMember(7), DefaultValue(0L)]
    public long LateWins { get; init; }

    /// <summary>Wins that came with a ticket, and not in an import.</summary>
    [ProtoMember(8), DefaultValue(0L)]
    public long LiveWins { get; init; }

    [ProtoMember(9), DefaultValue(0L)]
    public long LiveLosses { get; init; }

    /// <summary>Wins whose price was for a thousand impressions.</summary>
    [ProtoMember(10), DefaultValue(0L)]
    public long CpmWins { get; init; }

    /// <summary>Wins whose price was what they cost.</summary>
    [ProtoMember(11), DefaultValue(0L)]
    public long PlainWins { get; init; }

    /// <summary>Counted bids that were not tracked, and whose notices are among the <see cref="Outcomes"/>.</summary>
    [ProtoMember(12), DefaultValue(0L)]
    public long Answered { get; init; }

    /// <summary>Counted bids less their notices.</summary>
    public long Unanswered => CountedBids - Heard - Answered;

    public Counters With(in LogRecord record)
    {
        static int Count(bool holds) => holds ? 1 : 0;

        var (kind, revision) = (record.Kind, record.Revision);
        var isSample = kind == OutcomeKind.Silence;
        var isFirstNotice = revision is { Overrides: true, Before: null };
        var isLive = record.Issued.Time > 0;
        var isNewLoss = kind is OutcomeKind.Loss or OutcomeKind.OtherLoss && kind != revision.Before;
        return new()
        {
            Outcomes = Outcomes + Count(!revision.Overrides),
            OtherLosses =
                OtherLosses + Count(kind == OutcomeKind.OtherLoss) - Count(revision.Before == OutcomeKind.OtherLoss),
            DroppedPrices = DroppedPrices + Count(record.Heard.IsContradicted && revision.EarlierBid is null),

            // A win that comes too late to be learned is not among the outcomes either, so it is counted here.
            CountedBids = CountedBids + Count(isSample || (isFirstNotice && !record.Issued.IsCounted)),
            Samples = Samples + Count(isSample),
            Heard = Heard + Count(isFirstNotice),
            Answered = Answered + Count(record.Issued.IsCounted && !isSample && !revision.Overrides),
            LateWins = LateWins + Count(revision.IsLateWin),
            LiveWins = LiveWins + Count(isLive && record.IsNewWin),
            LiveLosses = LiveLosses + Count(isLive && isNewLoss),
            CpmWins = CpmWins + Count(record.IsNewWin && record.Issued.SpendPerPrice is not (0 or 1)),
            PlainWins = PlainWins + Count(record.IsNewWin && record.Issued.SpendPerPrice == 1),
        };
    }
}

/// <summary>
/// What a list of campaigns shows of the bids that wait, as of one batch.
/// </summary>
/// <param name="Pending">How many were still waiting for a notice.</param>
/// <param name="Until">When the last of them becomes a loss.</param>
[ProtoContract]
internal readonly record struct Waiting(
    [property: ProtoMember(1), DefaultValue(0L)] long Pending,
    [property: ProtoMember(2), DefaultValue(0L)] long Until
);

/// <summary>
/// Tickets that expire before these times are refused, because what they repeat may have been forgotten. They only
/// rise.
/// </summary>
/// <param name="Wins">For every outcome.</param>
/// <param name="Losses">For losses.</param>
/// <param name="LossesBidBy">
/// No loss of a later bid has been forgotten, so one is taken even if a shorter window makes it expire sooner.
/// </param>
[ProtoContract]
internal readonly record struct Horizons(
    [property: ProtoMember(1), DefaultValue(0L)] long Wins,
    [property: ProtoMember(2), DefaultValue(0L)] long Losses,
    [property: ProtoMember(3), DefaultValue(0L)] long LossesBidBy
)
{
    public Horizons RaisedTo(Horizons other) =>
        new(Math.Max(Wins, other.Wins), Math.Max(Losses, other.Losses), Math.Max(LossesBidBy, other.LossesBidBy));
}
