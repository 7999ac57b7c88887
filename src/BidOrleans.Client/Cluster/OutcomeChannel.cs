using BidOrleans.Messages;
using Orleans.Concurrency;

namespace BidOrleans;

/// <summary>How outcomes reach a silo.</summary>
internal sealed class OutcomeChannel
{
    /// <summary>A longer ticket goes alone, so that it cannot make a message too large for those beside it.</summary>
    private const int MaxCombinedTicket = 4096;

    /// <summary>A larger report is slow because it is large, and to send it again would only add to the work.</summary>
    private const int MaxHedgedBatch = 1000;

    private readonly IIntakeCalls intake;
    private readonly ClusterCalls calls;
    private readonly TimeSpan deadline;
    private readonly CallBatcher<OutcomeMessage, Disposition>? batcher;

    public OutcomeChannel(IIntakeCalls intake, ClusterCalls calls, TimeSpan deadline, bool combines)
    {
        this.intake = intake;
        this.calls = calls;
        this.deadline = deadline;
        batcher = combines ? new((campaign, outcomes) => SendAsync(campaign, outcomes, CancellationToken.None)) : null;
    }

    /// <summary>
    /// With no <paramref name="campaign"/>, each outcome goes to the campaign in its ticket. Such reports are never
    /// batched together, so that one campaign's failure cannot fail another's outcomes.
    /// </summary>
    public async Task<Disposition[]> ReportAsync(
        string? campaign,
        OutcomeMessage[] outcomes,
        CancellationToken cancellation
    )
    {
        var isBusy = batcher?.Enter() == true;
        try
        {
            return isBusy && campaign is not null && outcomes is [{ Ticket.Length: <= MaxCombinedTicket } only]
                ? [await batcher!.AskAsync(campaign, only).WaitAsync(cancellation).ConfigureAwait(false)]
                : await SendAsync(campaign, outcomes, cancellation).ConfigureAwait(false);
        }
        finally
        {
            batcher?.Leave();
        }
    }

    /// <summary>
    /// Of two attempts at one report, the later is told that its outcomes are duplicates. So a duplicate is not final,
    /// and any other disposition replaces it.
    /// </summary>
    private static (Disposition[], bool IsFinal) Merge(List<Disposition[]> answers)
    {
        var merged = answers.Aggregate(
            (best, next) => [.. best.Zip(next, (a, b) => a == Disposition.Duplicate ? b : a)]
        );
        return (merged, !merged.Contains(Disposition.Duplicate));
    }

    private Task<Disposition[]> SendAsync(string? campaign, OutcomeMessage[] outcomes, CancellationToken cancellation)
    {
        Task<Disposition[]> CallAsync(long started) =>
            calls.RetryAsync(
                () => intake.ReportAsync(campaign, outcomes.AsImmutable()),
                calls.Left(started, deadline),
                cancellation
            );

        var now = calls.Time.GetTimestamp();
        return outcomes.Length <= MaxHedgedBatch && Array.Exists(outcomes, outcome => outcome.Kind == OutcomeKind.Win)
            ? calls.HedgeAsync(CallAsync, now, deadline, HedgePolicy.Win, cancellation, Merge)
            : CallAsync(now);
    }
}
