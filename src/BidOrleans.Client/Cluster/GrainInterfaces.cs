using BidOrleans.Messages;

namespace BidOrleans;

// The grains that clients call. A stateless worker's key is always 0.

[Alias("bidorleans.bid-grain"), GrainInterfaceType("bidorleans.bids")]
internal interface IBidGrain : IGrainWithIntegerKey, IBidCalls;

[Alias("bidorleans.empty-grain"), GrainInterfaceType("bidorleans.empty")]
internal interface IEmptyGrain : IGrainWithIntegerKey, IEmptyCalls;

[Alias("bidorleans.intake-grain"), GrainInterfaceType("bidorleans.intake")]
internal interface IIntakeGrain : IGrainWithIntegerKey, IIntakeCalls;

[Alias("bidorleans.archive-grain"), GrainInterfaceType("bidorleans.archive")]
internal interface IArchiveGrain : IGrainWithIntegerKey, IArchiveCalls;

[Alias("bidorleans.roster-grain"), GrainInterfaceType("bidorleans.roster")]
internal interface IRosterGrain : IGrainWithIntegerKey, IRosterCalls;

[Alias("bidorleans.campaign-grain"), GrainInterfaceType("bidorleans.campaign")]
internal interface ICampaignGrain : IGrainWithStringKey, ICampaignCalls;

[Alias("bidorleans.trainer-grain"), GrainInterfaceType("bidorleans.trainer")]
internal interface ITrainerGrain : IGrainWithStringKey, ITrainerCalls;
