using BidOrleans.Messages;
using Orleans.Concurrency;

namespace BidOrleans;

/// <summary>How outcomes reach a silo.</summary>
internal sealed class OutcomeChannel
{
    /// <summary>A longer ticket goes alone, so that it cannot make a message too large for those beside it.</summary>
    private const int MaxCombinedTicket = 4096;

    private readonly IIntakeGrain intake;
    private readonly TimeSpan deadline;
    private readonly Combiner<OutcomeMessage, Fate>? combiner;

    public OutcomeChannel(IIntakeGrain intake, TimeSpan deadline, bool combines)
    {
        (this.intake, this.deadline) = (intake, deadline);
        combiner = combines ? new((campaign, outcomes) => SendAsync(campaign, outcomes, CancellationToken.None)) : null;
    }

    /// <summary>With no <paramref name="campaign"/>, outcomes go where their tickets say. Those are never combined, lest one campaign's trouble fail another's.</summary>
    public async Task<Fate[]> ReportAsync(string? campaign, OutcomeMessage[] outcomes, CancellationToken cancellation)
    {
        var isBusy = combiner?.Enter() == true;
        try
        {
            return isBusy && campaign is not null && outcomes is [{ Ticket.Length: <= MaxCombinedTicket } only]
                ? [await combiner!.AskAsync(campaign, only).WaitAsync(cancellation).ConfigureAwait(false)]
                : await SendAsync(campaign, outcomes, cancellation).ConfigureAwait(false);
        }
        finally
        {
            combiner?.Leave();
        }
    }

    private Task<Fate[]> SendAsync(string? campaign, OutcomeMessage[] outcomes, CancellationToken cancellation) =>
        ClusterCalls.RetryAsync(() => intake.ReportAsync(campaign, outcomes.AsImmutable()), deadline, cancellation);
}
