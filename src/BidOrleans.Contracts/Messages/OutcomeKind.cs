namespace BidOrleans.Messages;

/// <summary>
/// What is known of a bid. Each kind overrides those before it, so the order in which notices come does not matter.
/// </summary>
internal enum OutcomeKind : byte
{
    /// <summary>No notice yet: a loss, once the bid's time for one has passed.</summary>
    Silence,

    /// <summary>Never placed, or lost for a reason other than price. It is counted, and teaches nothing.</summary>
    OtherLoss,
    Loss,
    Win,
}
