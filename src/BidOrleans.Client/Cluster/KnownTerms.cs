using System.Collections.Concurrent;
using BidOrleans.Messages;

namespace BidOrleans;

/// <summary>The terms that this client last heard for each campaign, for when the cluster does not answer.</summary>
internal sealed class KnownTerms
{
    /// <summary>Past this many ids, those with plain terms are no longer added. Any id at all can have those.</summary>
    private const int MaxPlain = 100_000;

    private readonly ConcurrentDictionary<string, CampaignTerms> campaigns = new();
    private int added;

    public bool HasFallback => campaigns.Values.Any(terms => terms.HasFallback);

    /// <summary>Null if it has heard nothing of that id.</summary>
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
