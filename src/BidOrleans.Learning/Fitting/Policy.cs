namespace BidOrleans.Learning;

/// <summary>When to fit, on what, and how. A policy holds no state: a fit is a function of what it is handed.</summary>
internal abstract class Policy : FitSchedule
{
    /// <summary>What bids until the first fit.</summary>
    public abstract Snapshot Warmup { get; }

    /// <summary>Whether the fit that follows this checkpoint reads outcomes that an earlier fit was handed.</summary>
    public virtual bool RereadsOutcomes(Checkpoint? checkpoint, long fresh, bool isRevised) => true;

    /// <summary>Whether any fit that follows this checkpoint might.</summary>
    public virtual bool MayRereadOutcomes(Checkpoint? checkpoint) => true;

    /// <summary>Fits, and fails rather than hand back a model that is not finite.</summary>
    public FitResult Fit(FitInput input)
    {
        if (input.Fresh == 0 && !input.IsRevised)
            return new(null, input.Checkpoint, "Kept the model: no new outcome says anything about prices.");
        var result = FitCore(input);
        return result.Snapshot is { IsFinite: false }
            ? throw new ArithmeticException("The fitted model is not finite.")
            : result;
    }

    protected abstract FitResult FitCore(FitInput input);
}

/// <summary>What a fit works from.</summary>
/// <param name="Observations">Oldest first.</param>
/// <param name="Fresh">How many of the last observations no fit has been handed before.</param>
/// <param name="Serving">The snapshot that is bidding now.</param>
/// <param name="Checkpoint">What the last fit left for this one.</param>
internal sealed record FitInput(
    ReadOnlyMemory<Observation> Observations,
    int Fresh,
    Snapshot Serving,
    Checkpoint? Checkpoint
)
{
    /// <summary>
    /// Some outcomes have changed since an earlier fit read them, or its model is lost, so a new model is wanted.
    /// </summary>
    public bool IsRevised { get; init; }
}

/// <summary>
/// What a fit gives. A null <paramref name="Snapshot"/> keeps the serving one, and <paramref name="Reason"/> says why.
/// </summary>
internal sealed record FitResult(Snapshot? Snapshot, Checkpoint? Checkpoint, string Reason)
{
    /// <summary>
    /// What is wrong with the outcomes, or null if the fit has nothing to add to what the last one found.
    /// </summary>
    public string[]? Warnings { get; init; }

    /// <summary>
    /// The buyers for whom a fixed factor is bidding in place of the model, or null if that has not changed.
    /// </summary>
    public FallbackWarning[]? Fallbacks { get; init; }

    /// <summary>
    /// Prices are moving, so the next fit is due within this many outcomes. It is 0 if the schedule will do.
    /// </summary>
    public long FreshFor { get; init; }
}

/// <summary>What to tell the buyer that an <see cref="Observation.Member"/> names.</summary>
internal sealed record FallbackWarning(uint Member, string Message);

/// <summary>
/// Training state that bids do not need. The fit that is handed one takes it over, and may change it.
/// </summary>
internal abstract class Checkpoint;
