using System.Collections.Concurrent;
using BidOrleans.Messages;

namespace BidOrleans;

/// <summary>The terms that this client last heard for each campaign, for when the cluster does not answer.</summary>
internal sealed class KnownTerms
{
    /// <summary>
    /// Past this many ids, default terms are no longer cached. Any made-up id has those, so they need a bound.
    /// </summary>
    private const int MaxPlain = 100_000;

    private readonly ConcurrentDictionary<string, CampaignTerms> campaigns = new();
    private int added;

    public bool HasFallback => campaigns.Values.Any(terms => terms.HasFallback);

    /// <summary>Null if no silo has answered for that id.</summary>
    public CampaignTerms? Of(string campaign) => campaigns.GetValueOrDefault(campaign);

    public void Note(string campaign, CampaignTerms? terms)
    {
        terms ??= CampaignTerms.Plain;
        var known = Of(campaign);
        if (known == terms || (known is null && terms == CampaignTerms.Plain && added >= MaxPlain))
            return;
        if (known is null)
            Interlocked.Increment(ref added);
        campaigns[campaign] = terms;
    }

    public void Forget(string campaign) => campaigns.TryRemove(campaign, out _);
}
