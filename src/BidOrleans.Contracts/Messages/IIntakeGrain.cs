using BidOrleans.Log;

namespace BidOrleans.Messages;

/// <summary>Opens tickets on any silo, so that a campaign grain hears only of genuine ones and spends no time on them. The key is always 0.</summary>
[Alias("bidorleans.intake")]
internal interface IIntakeGrain : IGrainWithIntegerKey
{
    /// <summary>With no <paramref name="campaign"/>, each outcome goes to the campaign that its ticket names.</summary>
    [Alias("report"), AnySilo]
    Task<IntakeReply> ReportAsync(string? campaign, Immutable<OutcomeMessage[]> outcomes);
}

/// <summary><paramref name="Price"/> is NaN unless it was reported.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.outcome")]
internal readonly record struct OutcomeMessage([property: Id(0)] string Ticket, [property: Id(1)] OutcomeKind Kind, [property: Id(2)] double Price);

/// <summary>What became of each outcome, and how many of those accepted lost their price.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.intake-reply")]
internal sealed record IntakeReply([property: Id(0)] Fate[] Fates, [property: Id(1)] int DroppedPrices)
{
    public Receipt ToReceipt()
    {
        List<Rejection>? rejected = null;
        var (accepted, duplicates) = (0, 0);
        for (var i = 0; i < Fates.Length; i++)
        {
            if (Fates[i] == Fate.Accepted)
                accepted++;
            else if (Fates[i] == Fate.Duplicate)
                duplicates++;
            else
                (rejected ??= []).Add(new(i, Rejection.ReasonFor(Fates[i])));
        }

        return new(accepted, duplicates, rejected ?? []);
    }
}

internal enum Fate : byte
{
    InvalidTicket,
    Accepted,
    Duplicate,
    Expired,
    OtherCampaign,
    TestAuction,
}
