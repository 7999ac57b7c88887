namespace BidOrleans.Journal;

/// <summary>Who says what a win cost. Each outranks those before it.</summary>
internal enum Witness : byte
{
    None,
    WinNotice,
    Bill,

    /// <summary>The exchange has signed the price.</summary>
    Signature,
}

/// <summary>What a notice says that a win cost, as a price. It never changes what the auction teaches.</summary>
internal readonly record struct Charge(Witness Witness, double Price)
{
    /// <summary>
    /// The one rule between two readings, in whatever order they come: the better witness, and then the dearer.
    /// </summary>
    public bool Outranks(Charge other) =>
        Witness == other.Witness ? Witness != Witness.None && Price > other.Price : Witness > other.Witness;

    public Charge Or(Charge other) => other.Outranks(this) ? other : this;
}
