namespace BidOrleans.Accounting;

/// <summary>What the views need to know of a campaign's settings. Times are Unix milliseconds.</summary>
[ProtoContract]
internal sealed record BookTerms
{
    public static BookTerms None { get; } = new();

    /// <summary>The budget's start, or 0.</summary>
    [ProtoMember(1)]
    public long FlightStart { get; init; }

    /// <summary>The zone of the campaign's days. Empty is UTC.</summary>
    [ProtoMember(2)]
    public string TimeZone { get; init; } = "";

    /// <summary>When the target return was last changed.</summary>
    [ProtoMember(3)]
    public long TargetSince { get; init; }

    /// <summary>When the holdout's comparison began.</summary>
    [ProtoMember(4)]
    public long HoldoutSince { get; init; }

    /// <summary>The share of the money that a holdout is to get.</summary>
    [ProtoMember(5)]
    public double HoldoutShare { get; init; }
}
