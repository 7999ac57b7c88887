namespace BidOrleans.Accounting;

/// <summary>Which bid an auction gets, in a campaign with a holdout.</summary>
internal enum Arm : byte
{
    None,
    Shaded,
    Holdout,

    /// <summary>The holdout, while it has every auction.</summary>
    Shadow,
}
