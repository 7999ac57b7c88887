using System.Numerics.Tensors;

namespace BidOrleans.Learning.Auto.Serving;

/// <summary>
/// Which bids are a fixed factor of the value: a few as trials, or most while a factor earns more than the model.
/// </summary>
/// <param name="Chances">
/// For each rung of the <see cref="FactorLadder"/>, the chance that a bid is on it or on a lower one.
/// </param>
/// <param name="Shortfall">The last time that the model was clearly behind.</param>
[ProtoContract(SkipConstructor = true)]
internal sealed record Fallback(
    [property: ProtoMember(1)] float[] Chances,
    [property: ProtoMember(2)] Shortfall Shortfall
)
{
    public static Fallback None { get; } = new(new float[FactorLadder.Rungs], default);

    /// <summary>The share of bids that are a fixed factor.</summary>
    public float Share => Chances[^1];

    public bool IsFinite => TensorPrimitives.IsFiniteAll<float>(Chances);

    /// <summary>What to tell the user while the model is behind, and otherwise null.</summary>
    public string? Warning =>
        Shortfall.IsOn
            ? $"The model's bids earned {Shortfall.Earned:0%} of the surplus that {Shortfall.Factor:0.#%} of the "
                + "value did, so most bids are now that fixed factor, until the model catches up. "
                + "Reporting the price to beat, or sending features that explain it, helps the model most."
            : null;

    /// <summary>Draws a rung, or -1 if the bid is left to the model.</summary>
    public int DrawRung(ref SeededRandom draw)
    {
        var uniform = Share > 0 ? draw.Next() : 1;
        if (uniform >= Share)
            return -1;
        var rung = 0;
        while (uniform >= Chances[rung])
            rung++;
        return rung;
    }

    /// <summary>Words to end a model's description.</summary>
    public string Describe() =>
        Shortfall switch
        {
            { From: 0 } => "",
            { IsOn: true } => $", behind a fixed factor since outcome {Shortfall.From:N0}",
            _ => $", last behind a fixed factor from outcome {Shortfall.From:N0} to {Shortfall.Until:N0}",
        };
}

/// <summary>A time in which the model earned clearly less than a fixed factor.</summary>
/// <param name="From">The count of the buyer's outcomes at which it began, or 0 if there has been none.</param>
/// <param name="Until">The count at which it ended, or 0.</param>
/// <param name="Factor">The best factor.</param>
/// <param name="Earned">The model's surplus as a share of the factor's.</param>
[ProtoContract]
internal readonly record struct Shortfall(
    [property: ProtoMember(1)] long From,
    [property: ProtoMember(2)] long Until,
    [property: ProtoMember(3)] float Factor,
    [property: ProtoMember(4)] float Earned
)
{
    public bool IsOn => From > 0 && Until == 0;
}
