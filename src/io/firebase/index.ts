export { firestoreDocuments, type FirestoreDocument } from './firestore.js';
export { firebaseChildren, firebasePath, type FirebaseChild } from './realtime.js';
