global using BidOrleans.Accounting;
global using BidOrleans.Learning;
global using BidOrleans.Messages;
global using BidOrleans.Storage;
global using ProtoBuf;
